//! A chart in SVG. The page's script finds its curves, points and legend by their classes.

use modecheck_model::print::printable;
use svg::node::element::{Group, Path, Polyline, Title};
use svg::{Document, Node};

use super::axis::Axis;
use super::look::Look;
use super::{Chart, Curve, Marker, Style};
use crate::drawing::{
    FAINT, GREY, INK, Pixel, canvas, centred, circle, line, points, rectangle, remark, round,
    shorten, text, upright,
};

const LEFT: f64 = 78.0;
const TOP: f64 = 44.0;
const HEIGHT: f64 = 320.0;
const LEGEND_LINE: f64 = 18.0;
const LONGEST_NAME: usize = 32;
const LINE_WIDTH: f64 = 1.6;
const MARKER_RADIUS: f64 = 3.2;
/// A longer line shows only this many markers, though all its points can be pointed at.
const MOST_MARKERS: usize = 25;
/// Points nearer than the plot's size over this are drawn once.
const CELLS: f64 = 250.0;

/// The rectangle within the axes.
struct PlotArea {
    axes: [Axis; 2],
    width: f64,
}

pub(super) fn draw(chart: &Chart, title: &str) -> Document {
    let area = PlotArea {
        axes: chart.axes(),
        width: if chart.square { HEIGHT * 1.15 } else { 440.0 },
    };
    let names = chart.curves.iter().map(|curve| curve.name.chars().count());
    let longest = names.max().unwrap_or_default().clamp(12, LONGEST_NAME);
    let legend_width = 44.0 + 7.0 * longest as f64;
    let height = TOP + (HEIGHT + 68.0).max(LEGEND_LINE * (chart.curves.len() + 2) as f64);
    let (middle, bottom) = (LEFT + area.width / 2.0, TOP + HEIGHT);

    let mut svg = canvas(area.right() + 28.0 + legend_width, height, title).add(area.grid());
    svg.append(centred(middle, bottom + 38.0, &shorten(&chart.x.0, 56)));
    svg.append(upright(20.0, TOP + HEIGHT / 2.0, &shorten(&chart.y, 56)));
    if let Some(footnote) = chart.footnote() {
        svg.append(remark(centred(middle, bottom + 58.0, &footnote)));
    }
    if chart.square {
        svg.append(line((LEFT, bottom), (area.right(), TOP), FAINT));
    }
    if let Some(limit) = chart.limit {
        let dotted = |from, to| line(from, to, FAINT).set("stroke-dasharray", "2 3");
        let y = area.down(limit);
        svg.append(dotted((LEFT, y), (area.right(), y)));
        svg.append(remark(text(LEFT + 5.0, y + 14.0, "time limit")));
        if chart.square {
            let x = area.across(limit);
            svg.append(dotted((x, TOP), (x, bottom)));
        }
    }
    for curve in &chart.curves {
        svg.append(area.curve(curve).set("class", "curve"));
    }
    svg.add(legend(chart, area.right() + 16.0, legend_width))
}

impl PlotArea {
    fn across(&self, x: f64) -> f64 {
        round(LEFT + self.width * self.axes[0].fraction(x))
    }

    fn down(&self, y: f64) -> f64 {
        round(TOP + HEIGHT * (1.0 - self.axes[1].fraction(y)))
    }

    fn right(&self) -> f64 {
        LEFT + self.width
    }

    fn grid(&self) -> Group {
        let mut grid = Group::new().set("fill", FAINT);
        let bottom = TOP + HEIGHT;
        for (value, label) in &self.axes[0].ticks {
            let x = self.across(*value);
            grid.append(line((x, TOP), (x, bottom), "#e6e9ed"));
            grid.append(centred(x, bottom + 16.0, &shorten(label, 18)));
        }
        for (value, label) in &self.axes[1].ticks {
            let y = self.down(*value);
            grid.append(line((LEFT, y), (self.right(), y), "#e6e9ed"));
            grid.append(text(LEFT - 6.0, y + 4.0, label).set("text-anchor", "end"));
        }
        let border = rectangle((LEFT, TOP), (self.width, HEIGHT));
        grid.add(border.set("fill", "none").set("stroke", GREY))
    }

    fn curve(&self, curve: &Curve) -> Group {
        let place = |it: &&Marker| (self.across(it.x), self.down(it.y));
        let [solid, hollow] = [false, true].map(|it| curve.thinned(&self.axes, CELLS, it));
        let places = Vec::from_iter(solid.iter().map(place));
        let spacing = match curve.style {
            Style::Markers(_) => 1,
            _ => places.len().div_ceil(MOST_MARKERS).max(1),
        };
        let marked = places.iter().rev().step_by(spacing).copied();
        let mut group = styled(curve.style, &places, marked);
        if let Style::Line(index) | Style::Markers(index) = curve.style {
            group.append(markers(Look(index), hollow.iter().map(place)).set("fill", "white"));
        }
        let mut targets = Group::new().set("fill-opacity", 0).set("stroke", "none");
        for point in solid.iter().chain(&hollow) {
            let mut target = circle(place(point), 4.0).set("class", "point");
            let mut words = printable(&point.remark).into_owned();
            if let Some(instance) = point.instance.as_deref().map(printable) {
                words = format!("{instance}\n{words}");
                target.assign("data-instance", instance.into_owned());
            }
            targets.append(target.add(Title::new(words)));
        }
        group.add(targets)
    }
}

fn markers(look: Look, places: impl IntoIterator<Item = Pixel>) -> Path {
    let corners = look.corners();
    let marker = |(x, y): Pixel| {
        let corner =
            |(dx, dy): &Pixel| (round(x + MARKER_RADIUS * dx), round(y - MARKER_RADIUS * dy));
        format!("M{}z", points(&Vec::from_iter(corners.iter().map(corner))))
    };
    Path::new().set("d", String::from_iter(places.into_iter().map(marker)))
}

/// A line through some places, if the style has one, and markers at others.
fn styled(style: Style, through: &[Pixel], marked: impl IntoIterator<Item = Pixel>) -> Group {
    let line = Polyline::new()
        .set("points", points(through))
        .set("fill", "none");
    let (Style::Line(index) | Style::Markers(index)) = style else {
        return Group::new().add(
            line.set("stroke", INK)
                .set("stroke-width", 1.5 * LINE_WIDTH),
        );
    };
    let look = Look(index);
    let group = Group::new()
        .set("fill", look.colour())
        .set("stroke", look.colour());
    let marks = markers(look, marked).set("stroke-width", 0.5);
    if style == Style::Markers(index) {
        return group.add(marks.set("fill-opacity", 0.6));
    }
    let dashes = Vec::from_iter(look.dashes().iter().map(|it| round(it * LINE_WIDTH)));
    let mut line = line.set("stroke-width", LINE_WIDTH);
    if !dashes.is_empty() {
        line.assign("stroke-dasharray", dashes);
    }
    group.add(line).add(marks)
}

fn legend(chart: &Chart, x: f64, width: f64) -> Group {
    let mut legend = Group::new();
    let mut y = TOP + 8.0;
    for curve in &chart.curves {
        let backdrop = rectangle((x, y - LEGEND_LINE / 2.0), (width, LEGEND_LINE));
        let key = Group::new()
            .set("class", "key")
            .add(Title::new(printable(&curve.name)))
            .add(backdrop.set("fill", "white"))
            .add(styled(
                curve.style,
                &[(x, y), (x + 36.0, y)],
                [(x + 18.0, y)],
            ))
            .add(text(x + 42.0, y + 4.0, &shorten(&curve.name, LONGEST_NAME)));
        legend.append(key);
        y += LEGEND_LINE;
    }
    if chart.has_timeouts() {
        let hollow = markers(Look(0), [(x + 18.0, y)]).set("fill", "none");
        legend.append(hollow.set("stroke", FAINT));
        legend.append(text(x + 42.0, y + 4.0, "timed out").set("fill", FAINT));
    }
    legend
}
