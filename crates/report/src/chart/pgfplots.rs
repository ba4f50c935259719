//! A chart in pgfplots, with the legend below it.

use super::axis::Axis;
use super::look::Look;
use super::{Chart, Marker, Style};
use crate::render::latex::{Font, Width, escape};

/// The room for the vertical axis's numbers and title, and for a number past the right edge, in points.
const MARGINS: f64 = 58.0;
const TALLEST: f64 = 190.0;
/// What an entry of the legend needs besides its name.
const KEY: f64 = 33.0;
const LINE_WIDTH: f64 = 0.7;
const MARKER_RADIUS: f64 = 1.6;
const MOST_MARKERS: usize = 8;
/// TeX's memory holds only some thousands of points, so a larger chart gets a coarser grid.
const MOST_POINTS: usize = 4000;

pub(super) fn draw(chart: &Chart, width: Width) -> String {
    let axes = chart.axes();
    let inner = width.points() - MARGINS;
    let thinned = |cells| {
        let curves = chart.curves.iter();
        Vec::from_iter(curves.map(|it| [false, true].map(|kind| it.thinned(&axes, cells, kind))))
    };
    let mut grids = [400.0, 200.0, 100.0, 50.0, 25.0].into_iter().map(thinned);
    let fits = |all: &Vec<[Vec<_>; 2]>| all.iter().flatten().flatten().count() <= MOST_POINTS;
    let curves = grids.find(fits).unwrap_or_else(|| thinned(12.0));

    let mut text = "\\begin{tikzpicture}\n\\pgfplotsset{compat=1.16}\n".to_owned();
    let mut plots = guides(chart, &axes);
    for (curve, [solid, hollow]) in chart.curves.iter().zip(curves) {
        let options = match curve.style {
            Style::Reference => format!("black, line width={:.2}pt", 1.6 * LINE_WIDTH),
            Style::Line(index) | Style::Markers(index) => {
                text += &declarations(index);
                let look = format!("color=mc{index}, mark=mc{index}");
                plots += &plot(
                    &format!("{look}, only marks, mark options={{fill=white}}"),
                    &hollow,
                );
                format!("{look}, {}", strokes(curve.style, solid.len()))
            }
        };
        plots += &plot(&options, &solid);
        plots += &key(&options, &Font::Script.shortened(&curve.name, inner - KEY));
    }
    if chart.has_timeouts() {
        plots += &key("black!60, only marks, mark=o, mark size=1.6pt", "timed out");
    }
    text += &format!("{}{plots}\\end{{axis}}\n", opening(chart, &axes, inner));
    if let Some(footnote) = chart.footnote() {
        text += &format!(
            "\\node[anchor=north, inner sep=0pt, font=\\scriptsize, align=center, text width={inner:.0}pt]\n  \
             at (plot.south |- current bounding box.south) {{{}}};\n",
            escape(&footnote)
        );
    }
    text + "\\end{tikzpicture}"
}

fn opening(chart: &Chart, [x, y]: &[Axis; 2], inner: f64) -> String {
    let names = chart
        .curves
        .iter()
        .map(|it| Font::Script.shortened(&it.name, inner - KEY));
    let widest = names.fold(30.0, |widest, name| Font::Script.width(&name).max(widest));
    let columns = (inner / (widest + KEY)).floor().max(1.0);
    let height = (inner * if chart.square { 1.0 } else { 0.72 }).min(TALLEST);
    let title = |text: &str, room: f64| escape(&Font::Footnote.shortened(text, room));
    format!(
        "\\begin{{axis}}[name=plot, scale only axis, width=\\dimexpr\\mcwidth-{MARGINS}pt\\relax, height={height:.0}pt,\n  \
         {}  {}  xlabel={{{}}}, ylabel={{{}}},\n  \
         label style={{font=\\footnotesize}}, tick label style={{font=\\scriptsize}}, scaled ticks=false,\n  \
         grid=major, grid style={{black!10}}, minor tick style={{draw=none}}, major tick length=2pt,\n  \
         legend columns={columns}, legend cell align=left,\n  \
         legend style={{at={{(0.5,0)}}, anchor=north, yshift=-26pt, draw=none, fill=none, font=\\scriptsize,\n    \
         row sep=-2pt, /tikz/every even column/.append style={{column sep=4pt}}}}]\n",
        scale('x', x, Some(inner)),
        scale('y', y, None),
        title(&chart.x.0, inner),
        title(&chart.y, height + 30.0),
    )
}

/// The options of an axis. Labels that stand side by side in this much room are thinned to fit.
fn scale(name: char, axis: &Axis, room: Option<f64>) -> String {
    let labels = Vec::from_iter(
        axis.ticks
            .iter()
            .map(|(_, label)| Font::Script.shortened(label, 70.0)),
    );
    let needed: f64 = labels.iter().map(|it| Font::Script.width(it) + 7.0).sum();
    let step = room.map_or(1, |room| (needed / room).ceil().max(1.0) as usize);
    let label = |(index, label): (usize, &String)| match index % step {
        0 => format!("{{{}}}", escape(label)),
        _ => "{}".to_owned(),
    };
    format!(
        "{name}mode={}, {name}min={}, {name}max={}, {name}tick={{{}}},\n    {name}ticklabels={{{}}},\n",
        if axis.is_log { "log" } else { "normal" },
        number(axis.low),
        number(axis.high),
        Vec::from_iter(axis.ticks.iter().map(|tick| number(tick.0))).join(","),
        Vec::from_iter(labels.iter().enumerate().map(label)).join(","),
    )
}

/// The diagonal, and the lines of the time limit.
fn guides(chart: &Chart, [x, y]: &[Axis; 2]) -> String {
    let line = |style, [a, b, c, d]: [f64; 4], label| {
        let [a, b, c, d] = [a, b, c, d].map(number);
        format!("\\draw[black!55{style}] (axis cs:{a},{b}) {label}-- (axis cs:{c},{d});\n")
    };
    let label = "node[anchor=north west, inner sep=2pt, font=\\scriptsize] {time limit} ";
    let mut text = String::new();
    if chart.square {
        text += &line("", [x.low, y.low, x.high, y.high], "");
    }
    if let Some(limit) = chart.limit {
        text += &line(", densely dotted", [x.low, limit, x.high, limit], label);
        if chart.square {
            text += &line(", densely dotted", [limit, y.low, limit, y.high], "");
        }
    }
    text
}

fn declarations(index: usize) -> String {
    let look = Look(index);
    let corners = look.corners().into_iter().enumerate().map(|(at, (x, y))| {
        let step = if at == 0 { "move" } else { "line" };
        let [x, y] = [x, y].map(|it| it * MARKER_RADIUS);
        format!("\\pgfpath{step}to{{\\pgfqpoint{{{x:.2}pt}}{{{y:.2}pt}}}}")
    });
    format!(
        "\\definecolor{{mc{index}}}{{HTML}}{{{}}}\n\
         \\pgfdeclareplotmark{{mc{index}}}{{{}\\pgfpathclose\\pgfusepathqfillstroke}}\n",
        look.colour()[1..].to_uppercase(),
        String::from_iter(corners),
    )
}

fn strokes(style: Style, points: usize) -> String {
    let Style::Line(index) = style else {
        return "only marks, mark options={draw=black!75, line width=0.2pt, fill opacity=0.7}"
            .to_owned();
    };
    let dashes = Look(index).dashes().chunks(2).map(|pair| {
        let [on, off] = [pair[0], pair[1]].map(|it| it * LINE_WIDTH);
        format!("on {on:.2}pt off {off:.2}pt")
    });
    let pattern = match Vec::from_iter(dashes).join(" ").as_str() {
        "" => "solid".to_owned(),
        pattern => format!("dash pattern={pattern}"),
    };
    // Lines that run together get their markers at different places.
    let repeat = (points / MOST_MARKERS).max(1);
    format!(
        "line width={LINE_WIDTH}pt, {pattern}, mark repeat={repeat}, mark phase={}, \
         mark options={{solid, line width=0.2pt}}",
        index * 5 % repeat + 1
    )
}

fn plot(options: &str, points: &[&Marker]) -> String {
    if points.is_empty() {
        return String::new();
    }
    let point = |it: &&Marker| format!("({},{})", number(it.x), number(it.y));
    let line = |points: &[&Marker]| Vec::from_iter(points.iter().map(point)).join(" ");
    let lines = Vec::from_iter(points.chunks(6).map(line)).join("\n  ");
    format!("\\addplot[{options}, forget plot] coordinates {{\n  {lines}}};\n")
}

/// An entry of the legend stands apart from its plot, since pgfplots drops a plot with no points.
fn key(options: &str, name: &str) -> String {
    format!(
        "\\addlegendimage{{{options}}}\\addlegendentry{{{}}}\n",
        escape(name)
    )
}

/// To six significant digits.
fn number(value: f64) -> String {
    let rounded = format!("{value:.5e}").parse().unwrap_or(value);
    rounded.to_string()
}
