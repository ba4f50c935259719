//! Plots as data, and in SVG and pgfplots.

mod axis;
mod look;
mod pgfplots;
mod svg;

use std::collections::{BTreeMap, HashSet};

use ::svg::Document;
use axis::Axis;
pub(super) use axis::{AxisKind, duration};
pub(super) use look::SHAPE_COUNT;
use modecheck_harness::record::row::Status;

use crate::render::latex::Width;
use crate::table::Table;

/// A picture that a page and a paper can both show.
pub(super) trait Drawing {
    fn svg(&self, title: &str) -> Document;

    /// A `tikzpicture`, with no title.
    fn tikz(&self, width: Width) -> String;
}

/// A plot, and the data that it shows.
pub(super) struct Figure {
    pub drawing: Box<dyn Drawing>,
    /// Its id and title are the figure's.
    pub data: Table,
}

impl Figure {
    pub fn new(drawing: impl Drawing + 'static, data: Table) -> Self {
        let drawing = Box::new(drawing);
        Self { drawing, data }
    }

    pub fn svg(&self) -> Document {
        self.drawing.svg(&self.data.title)
    }
}

pub(super) struct Marker {
    pub x: f64,
    pub y: f64,
    /// Such a marker is hollow, lies on the time limit, and joins no line.
    pub is_timeout: bool,
    /// The instance that it opens.
    pub instance: Option<String>,
    /// What a reader who points at it is told, after that.
    pub remark: String,
}

/// A number picks the colour, the shape and the dashes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Line(usize),
    Markers(usize),
    /// A black line with no markers.
    Reference,
}

pub(super) struct Curve {
    pub name: String,
    pub style: Style,
    pub points: Vec<Marker>,
}

pub(super) struct Chart {
    /// The horizontal axis, with its title.
    x: (String, AxisKind),
    /// The title of the vertical axis, which is always a time.
    y: String,
    pub curves: Vec<Curve>,
    /// The time limit, which is drawn as a line.
    pub limit: Option<f64>,
    /// Whether both axes are the same, with a diagonal.
    pub square: bool,
    /// The points that have neither a time nor a timeout, by the reason.
    left_out: BTreeMap<Status, usize>,
}

impl Chart {
    pub fn new(x: impl Into<String>, kind: AxisKind, y: impl Into<String>) -> Self {
        Self {
            x: (x.into(), kind),
            y: y.into(),
            curves: Vec::new(),
            limit: None,
            square: false,
            left_out: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, name: &str, style: Style, points: Vec<Marker>) {
        let name = name.to_owned();
        self.curves.push(Curve {
            name,
            style,
            points,
        });
    }

    /// Counts a point that has no place, as its run ended in this way.
    pub fn leave_out(&mut self, why: Status) {
        *self.left_out.entry(why).or_default() += 1;
    }

    fn footnote(&self) -> Option<String> {
        let counts = self.left_out.iter();
        let counts = Vec::from_iter(counts.map(|(why, count)| format!("{count} {why}")));
        (!counts.is_empty()).then(|| format!("Points not drawn: {}", counts.join(", ")))
    }

    fn points(&self) -> impl Iterator<Item = &Marker> {
        self.curves.iter().flat_map(|curve| &curve.points)
    }

    fn has_timeouts(&self) -> bool {
        self.points().any(|point| point.is_timeout)
    }

    fn axes(&self) -> [Axis; 2] {
        let xs = || self.points().map(|point| point.x);
        let ys = || self.points().map(|point| point.y).chain(self.limit);
        match self.square {
            true => [(); 2].map(|()| Axis::new(&AxisKind::Time, xs().chain(ys()))),
            false => [Axis::new(&self.x.1, xs()), Axis::new(&AxisKind::Time, ys())],
        }
    }
}

impl Curve {
    /// The timeouts or the others, with one for each cell of a grid. That bounds the size of a file.
    fn thinned(&self, [x, y]: &[Axis; 2], cells: f64, is_timeout: bool) -> Vec<&Marker> {
        let mut seen = HashSet::new();
        let cell = |it: &Marker| [x.fraction(it.x), y.fraction(it.y)].map(|it| (it * cells) as i32);
        // From the end, so that a line keeps its last point.
        let points = self.points.iter().rev();
        let points = points.filter(|it| it.is_timeout == is_timeout && seen.insert(cell(it)));
        let mut points = Vec::from_iter(points);
        points.reverse();
        points
    }
}

impl Drawing for Chart {
    fn svg(&self, title: &str) -> Document {
        svg::draw(self, title)
    }

    fn tikz(&self, width: Width) -> String {
        pgfplots::draw(self, width)
    }
}
