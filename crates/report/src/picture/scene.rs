//! What one panel shows, in exact coordinates.

use modecheck_lp::{LpError, Session};
use modecheck_model::schedule::Schedule;
use modecheck_model::{Model, Rational};

use super::axes::Axis;
use super::geometry::Point;
use super::projection::Projection;
use super::region::Region;
use super::scale::Scale;
use super::trajectory::Trajectory;

/// The view leaves out a border that is this many times the size of the path away from it.
const FAR: i64 = 100;
/// The margin on each side is this fraction of the view.
const MARGIN: i64 = 12;

/// How much of a region is in view.
#[derive(PartialEq)]
pub(super) enum Visibility {
    Polygon(Vec<Point>),
    Everywhere,
    Elsewhere,
    Empty,
    /// It is not drawn against time, since none of its constraints is on the panel's variable alone.
    Oblique,
    /// The time for projecting it ran out.
    Unknown,
}

impl Visibility {
    pub fn corners(&self) -> &[Point] {
        match self {
            Self::Polygon(corners) => corners,
            _ => &[],
        }
    }
}

pub(super) struct Scene {
    pub axes: [Axis; 2],
    pub view: [Scale; 2],
    pub trajectory: Trajectory,
    /// One for each region.
    pub visibility: Vec<Visibility>,
}

/// The projection of a region, and the values that its borders have on each axis.
type Projected<'s> = Result<(Projection<'s>, Vec<(usize, Rational)>), LpError>;

impl Scene {
    /// A scene for each pair of axes, all with one view.
    pub fn sharing_a_view(
        model: &Model,
        regions: &[Region],
        schedule: Option<&Schedule>,
        pairs: &[[Axis; 2]],
        session: &Session,
    ) -> Vec<Self> {
        let trajectories =
            Vec::from_iter(pairs.iter().map(|&it| Trajectory::new(model, schedule, it)));
        let projections =
            Vec::from_iter(pairs.iter().zip(&trajectories).map(|(&axes, trajectory)| {
                Vec::from_iter(regions.iter().map(|region| {
                    let mut projection = Projection::new(session, region, axes)?;
                    let landmarks = projection.landmarks(&trajectory.vertices[0])?;
                    Ok((projection, landmarks))
                }))
            }));
        let landmarks = projections
            .iter()
            .flatten()
            .flatten()
            .flat_map(|(_, it)| it);
        let extent = Vec::from_iter(trajectories.iter().flat_map(Trajectory::extent));
        let view = view(pairs[0], &extent, &Vec::from_iter(landmarks));
        let parts = pairs.iter().zip(trajectories).zip(projections);
        let scene = |((&axes, trajectory), projections)| {
            Self::new(axes, view.clone(), trajectory, projections, regions)
        };
        parts.map(scene).collect()
    }

    fn new(
        axes: [Axis; 2],
        view: [Scale; 2],
        trajectory: Trajectory,
        projections: Vec<Projected>,
        regions: &[Region],
    ) -> Self {
        let visibility = projections.into_iter().zip(regions).map(|(it, region)| {
            let (mut projection, landmarks) = it?;
            let corners = projection.polygon(&view)?;
            let is_end = |(at, scale): (&Rational, &Scale)| *at == scale.low || *at == scale.high;
            let is_at_rim = |corner: &Point| corner.iter().zip(&view).all(is_end);
            Ok::<_, LpError>(match corners.len() {
                0 if landmarks.is_empty() => Visibility::Empty,
                0 => Visibility::Elsewhere,
                4 if corners.iter().all(is_at_rim) => Visibility::Everywhere,
                _ if axes[0] == Axis::Time && !region.bounds(axes[1]) => Visibility::Oblique,
                _ => Visibility::Polygon(corners),
            })
        });
        let visibility = Vec::from_iter(visibility.map(|it| it.unwrap_or(Visibility::Unknown)));
        Self {
            axes,
            view,
            trajectory,
            visibility,
        }
    }
}

fn view(axes: [Axis; 2], path: &[Point], landmarks: &[&(usize, Rational)]) -> [Scale; 2] {
    let travelled = [0, 1].map(|axis| Scale::around(path.iter().map(move |point| &point[axis])));
    let in_space = (0..2).filter(|&axis| axes[axis] != Axis::Time);
    let size = in_space.map(|axis| travelled[axis].span()).max();
    let reach = size.unwrap_or_default() * Rational::from(FAR);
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
        let is_near = |at: &&Rational| reach.is_zero() || (&near.low..=&near.high).contains(at);
        let on_axis = landmarks.iter().filter(|(along, _)| *along == axis);
        let values = on_axis.map(|(_, value)| value).filter(is_near);
        let tight = Scale::around(values.chain([&own.low, &own.high]));
        match tight.span() / Rational::from(MARGIN) {
            margin if margin.is_zero() => tight.widened(&Rational::ONE),
            margin => tight.widened(&margin),
        }
    })
}
