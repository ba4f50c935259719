//! Curves and markers on two axes, with a legend.

use std::collections::HashSet;

use svg::node::element::{Group, Path, Polyline};
use svg::{Document, Node};

use super::axis::{Axis, AxisKind};
use crate::drawing::{
    COLOURS, FAINT, GREY, INK, canvas, centred, line, points, rectangle, round, shorten, text,
    upright,
};

/// A circle, a square, a triangle, a diamond and a wedge, each as a path from its centre.
const SHAPES: [&str; 5] = [
    "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z",
    "m-2.7-2.7h5.4v5.4h-5.4z",
    "m0-3.7l3.5 6.2h-7z",
    "m0-3.8l3.8 3.8-3.8 3.8-3.8-3.8z",
    "m0 3.7l3.5-6.2h-7z",
];

const LEFT: f64 = 78.0;
const TOP: f64 = 44.0;
const HEIGHT: f64 = 320.0;
const LEGEND_LINE: f64 = 18.0;
const LONGEST_NAME: usize = 32;
/// A longer line gets only this many markers.
const MOST_MARKERS: usize = 25;

#[derive(Clone, Copy)]
pub(crate) struct Marker {
    pub x: f64,
    pub y: f64,
    /// An unsolved one is drawn hollow, and joins no line.
    pub solved: bool,
}

impl Marker {
    /// A marker at this time, or a hollow one at the time limit if there is no time.
    pub fn timed(x: usize, time: Option<f64>, limit: Option<f64>) -> Option<Self> {
        let (x, solved) = (x as f64, time.is_some());
        time.or(limit).map(|y| Self { x, y, solved })
    }
}

/// A number picks the colour and the shape.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    Line(usize),
    Markers(usize),
    /// A dashed black line.
    Reference,
}

pub(crate) struct Curve {
    pub name: String,
    pub style: Style,
    pub points: Vec<Marker>,
}

pub(crate) struct Chart {
    /// The horizontal axis, with its title.
    x: (String, AxisKind),
    /// The title of the vertical axis, which is always a time.
    y: String,
    pub curves: Vec<Curve>,
    /// The time limit, which is drawn as a line.
    pub limit: Option<f64>,
    /// Whether both axes are the same, with a diagonal.
    pub square: bool,
}

/// The rectangle within the axes.
struct PlotArea {
    x: Axis,
    y: Axis,
    width: f64,
}

impl PlotArea {
    fn across(&self, x: f64) -> f64 {
        round(LEFT + self.width * self.x.fraction(x))
    }

    fn down(&self, y: f64) -> f64 {
        round(TOP + HEIGHT * (1.0 - self.y.fraction(y)))
    }

    fn right(&self) -> f64 {
        LEFT + self.width
    }

    fn grid(&self) -> Group {
        let mut grid = Group::new().set("fill", FAINT);
        let bottom = TOP + HEIGHT;
        for (value, label) in &self.x.ticks {
            let x = self.across(*value);
            grid.append(line((x, TOP), (x, bottom), "#e6e9ed"));
            grid.append(centred(x, bottom + 16.0, &shorten(label, 18)));
        }
        for (value, label) in &self.y.ticks {
            let y = self.down(*value);
            grid.append(line((LEFT, y), (self.right(), y), "#e6e9ed"));
            grid.append(text(LEFT - 6.0, y + 4.0, label).set("text-anchor", "end"));
        }
        let border = rectangle((LEFT, TOP), (self.width, HEIGHT));
        grid.add(border.set("fill", "none").set("stroke", GREY))
    }

    fn curve(&self, curve: &Curve) -> Group {
        // Points that share a pixel are drawn once, which bounds the size of the file.
        let pixels = |solved: bool| {
            let mut seen = HashSet::new();
            let points = curve.points.iter().filter(|point| point.solved == solved);
            let pixels = points.map(|point| (self.across(point.x), self.down(point.y)));
            Vec::from_iter(pixels.filter(|&(x, y)| seen.insert((x as i32 / 2, y as i32 / 2))))
        };
        draw(curve.style, &pixels(true), &pixels(false))
    }
}

fn markers<'a>(shape: usize, pixels: impl IntoIterator<Item = &'a (f64, f64)>) -> Path {
    let marker = |(x, y): &(f64, f64)| format!("M{x} {y}{}", SHAPES[shape % SHAPES.len()]);
    Path::new().set("d", String::from_iter(pixels.into_iter().map(marker)))
}

fn draw(style: Style, solid: &[(f64, f64)], hollow: &[(f64, f64)]) -> Group {
    let through = Polyline::new().set("points", points(solid));
    let through = through.set("fill", "none").set("stroke-width", 1.6);
    let (Style::Line(index) | Style::Markers(index)) = style else {
        return Group::new().add(through.set("stroke", INK).set("stroke-dasharray", "5 3"));
    };
    let colour = COLOURS[index % COLOURS.len()];
    let group = Group::new().set("fill", colour).set("stroke", colour);
    let group = if style == Style::Line(index) {
        let spacing = solid.len().div_ceil(MOST_MARKERS).max(1);
        let spaced = solid.iter().rev().step_by(spacing);
        group.add(through).add(markers(index, spaced))
    } else {
        let translucent = markers(index, solid).set("fill-opacity", 0.6);
        group.add(translucent.set("stroke-width", 0.5))
    };
    group.add(markers(index, hollow).set("fill", "none"))
}

impl Chart {
    pub fn new(x: impl Into<String>, kind: AxisKind, y: impl Into<String>) -> Self {
        Self {
            x: (x.into(), kind),
            y: y.into(),
            curves: Vec::new(),
            limit: None,
            square: false,
        }
    }

    pub fn add(&mut self, name: &str, style: Style, points: impl IntoIterator<Item = Marker>) {
        self.curves.push(Curve {
            name: name.to_owned(),
            style,
            points: points.into_iter().collect(),
        });
    }

    pub fn draw(&self, title: &str) -> Document {
        let frame = self.frame();
        let legend = self.legend(frame.right() + 20.0);
        let names = self.curves.iter().map(|curve| curve.name.chars().count());
        let longest = names.max().unwrap_or_default().clamp(12, LONGEST_NAME);
        let width = frame.right() + 64.0 + 7.0 * longest as f64;
        let height = TOP + (HEIGHT + 52.0).max(LEGEND_LINE * (self.curves.len() + 2) as f64);

        let mut svg = canvas(width, height, title).add(frame.grid());
        let below = (LEFT + frame.width / 2.0, TOP + HEIGHT + 38.0);
        svg.append(centred(below.0, below.1, &shorten(&self.x.0, 56)));
        svg.append(upright(20.0, TOP + HEIGHT / 2.0, &shorten(&self.y, 56)));
        if self.square {
            svg.append(line((LEFT, TOP + HEIGHT), (frame.right(), TOP), FAINT));
        }
        if let Some(limit) = self.limit {
            let dotted = |from, to| line(from, to, FAINT).set("stroke-dasharray", "2 3");
            let y = frame.down(limit);
            svg.append(dotted((LEFT, y), (frame.right(), y)));
            let label = text(LEFT + 5.0, y + 13.0, "time limit");
            svg.append(label.set("fill", FAINT).set("font-size", 10));
            if self.square {
                let x = frame.across(limit);
                svg.append(dotted((x, TOP), (x, TOP + HEIGHT)));
            }
        }
        for curve in &self.curves {
            svg.append(frame.curve(curve));
        }
        svg.add(legend)
    }

    fn points(&self) -> impl Iterator<Item = &Marker> {
        self.curves.iter().flat_map(|curve| &curve.points)
    }

    fn frame(&self) -> PlotArea {
        let xs = || self.points().map(|point| point.x);
        let ys = || self.points().map(|point| point.y).chain(self.limit);
        if self.square {
            let both = || Axis::new(&AxisKind::Time, xs().chain(ys()));
            return PlotArea {
                x: both(),
                y: both(),
                width: HEIGHT * 1.15,
            };
        }
        PlotArea {
            x: Axis::new(&self.x.1, xs()),
            y: Axis::new(&AxisKind::Time, ys()),
            width: 440.0,
        }
    }

    fn legend(&self, x: f64) -> Group {
        let mut legend = Group::new();
        let mut y = TOP + 8.0;
        for curve in &self.curves {
            let sample = match curve.style {
                Style::Reference => vec![(x, y), (x + 20.0, y)],
                _ => vec![(x + 10.0, y)],
            };
            legend.append(draw(curve.style, &sample, &[]));
            legend.append(text(x + 26.0, y + 4.0, &shorten(&curve.name, LONGEST_NAME)));
            y += LEGEND_LINE;
        }
        if self.points().any(|point| !point.solved) {
            let hollow = markers(0, &[(x + 10.0, y)]).set("fill", "none");
            legend.append(hollow.set("stroke", FAINT));
            legend.append(text(x + 26.0, y + 4.0, "not solved").set("fill", FAINT));
        }
        legend
    }
}
