//! What one panel shows, in exact coordinates.

use modecheck_lp::{LpError, Session};

use super::axes::Axis;
use super::course::Course;
use super::geometry::Point;
use super::region::Region;
use super::scale::Scale;
use super::shadow::Shadow;
use modecheck_model::schedule::Schedule;
use modecheck_model::{Model, Rational};

/// The view leaves out a border that is this many times the size of the path away from it.
const FAR: i64 = 100;
/// The margin on each side is this fraction of the view.
const MARGIN: i64 = 12;

/// What there is to see of a region.
#[derive(PartialEq)]
pub(super) enum Sight {
    Polygon(Vec<Point>),
    Everywhere,
    Elsewhere,
    Empty,
    /// Against time: it bounds the variable only together with others.
    Oblique,
    /// The time for projecting it ran out.
    Unknown,
}

pub(super) struct Scene {
    pub axes: [Axis; 2],
    pub view: [Scale; 2],
    pub course: Course,
    /// One for each region.
    pub sights: Vec<Sight>,
}

impl Scene {
    pub fn new(
        model: &Model,
        regions: &[Region],
        schedule: Option<&Schedule>,
        axes: [Axis; 2],
        session: &Session,
    ) -> Self {
        let course = Course::new(model, schedule, axes);
        let shadows = Vec::from_iter(regions.iter().map(|region| {
            let mut shadow = Shadow::new(session, region, axes)?;
            let landmarks = shadow.landmarks(&course.stops[0])?;
            Ok::<_, LpError>((shadow, landmarks))
        }));
        let landmarks = Vec::from_iter(
            shadows
                .iter()
                .flatten()
                .flat_map(|(_, landmarks)| landmarks),
        );
        let view = view(axes, &course.extent(), &landmarks);
        let sights = shadows.into_iter().zip(regions).map(|(shadow, region)| {
            let (mut shadow, landmarks) = shadow?;
            let corners = shadow.polygon(&view)?;
            let is_at_rim = |corner: &Point| {
                corner
                    .iter()
                    .zip(&view)
                    .all(|(at, it)| [&it.low, &it.high].contains(&at))
            };
            Ok::<_, LpError>(match corners.len() {
                0 if landmarks.is_empty() => Sight::Empty,
                0 => Sight::Elsewhere,
                4 if corners.iter().all(is_at_rim) => Sight::Everywhere,
                _ if axes[0] == Axis::Time && !region.bounds(axes[1]) => Sight::Oblique,
                _ => Sight::Polygon(corners),
            })
        });
        let sights = sights
            .map(|sight| sight.unwrap_or(Sight::Unknown))
            .collect();
        Self {
            axes,
            view,
            course,
            sights,
        }
    }
}

fn view(axes: [Axis; 2], path: &[Point], landmarks: &[&(usize, Rational)]) -> [Scale; 2] {
    let travelled = [0, 1].map(|axis| Scale::around(path.iter().map(move |point| &point[axis])));
    let in_space = (0..2).filter(|&axis| axes[axis] != Axis::Time);
    let reach = in_space
        .map(|axis| travelled[axis].span())
        .max()
        .unwrap_or_default()
        * Rational::from(FAR);
    [0, 1].map(|axis| {
        let own = &travelled[axis];
        if axes[axis] == Axis::Time {
            let high = if own.high.is_zero() {
                Rational::ONE
            } else {
                own.high.clone()
            };
            let low = &high / Rational::from(-50);
            return Scale {
                high: high - &low,
                low,
            };
        }
        let near = own.widened(&reach);
        let values = landmarks
            .iter()
            .filter(|(along, _)| *along == axis)
            .map(|(_, value)| value);
        let values =
            values.filter(|value| reach.is_zero() || (&near.low..=&near.high).contains(value));
        let tight = Scale::around(values.chain([&own.low, &own.high]));
        match tight.span() / Rational::from(MARGIN) {
            margin if margin.is_zero() => tight.widened(&Rational::ONE),
            margin => tight.widened(&margin),
        }
    })
}
