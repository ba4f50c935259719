//! The picture of the paper's map of fragments.

use modecheck_paper::Complexity;
use svg::node::element::Rectangle;
use svg::{Document, Node};

use super::fragments::{MAP, complexity, contains, name};
use crate::chart::{Drawing, duration};
use crate::drawing::{self, FAINT, GREY, PALE, Pixel, canvas, centred, line, remark, upright};
use crate::render::latex::{Width, escape};
use crate::statistics::Scores;

const BOX: Pixel = (124.0, 40.0);
const PITCH: Pixel = (146.0, 66.0);
const LEVELS: usize = 10;

/// One back end's scores in each fragment of the map.
pub(super) struct FragmentMap(pub Vec<Scores>);

/// Each complexity, with its lowest and its highest level.
fn bands() -> impl Iterator<Item = (Complexity, usize, usize)> {
    let bands = MAP.chunk_by(|a, b| complexity(a.0) == complexity(b.0));
    bands.map(|band| (complexity(band[0].0), band[0].2, band[band.len() - 1].2))
}

/// The fragments that lie in another with none between, by their positions in the map.
fn edges() -> impl Iterator<Item = (usize, usize)> {
    let below = |a: usize, b: usize| a != b && contains(MAP[b].0, MAP[a].0);
    let pairs = (0..MAP.len()).flat_map(|a| (0..MAP.len()).map(move |b| (a, b)));
    pairs.filter(move |&(a, b)| {
        below(a, b) && !(0..MAP.len()).any(|it| below(a, it) && below(it, b))
    })
}

fn centre(column: f64, level: usize) -> Pixel {
    let y = 40.0 + PITCH.1 * ((LEVELS - level) as f64 - 0.5);
    (124.0 + column * PITCH.0, y)
}

fn around((x, y): Pixel, size: Pixel) -> Rectangle {
    drawing::rectangle((x - size.0 / 2.0, y - size.1 / 2.0), size)
}

impl Drawing for FragmentMap {
    fn svg(&self, title: &str) -> Document {
        let mut svg = canvas(800.0, 56.0 + PITCH.1 * LEVELS as f64, title);
        for ((complexity, low, high), colour) in bands().zip(["#e3f3ec", "#fdf1d8", "#fbe6df"]) {
            let y = centre(0.0, low).1.midpoint(centre(0.0, high).1);
            let height = PITCH.1 * (high + 1 - low) as f64;
            svg.append(around((400.0, y), (768.0, height)).set("fill", colour));
            svg.append(upright(36.0, y, &complexity.to_string()).set("font-weight", "bold"));
        }
        for (inner, outer) in edges() {
            let [from, to] = [inner, outer].map(|node| centre(MAP[node].1, MAP[node].2));
            let (top, bottom) = (from.1 - BOX.1 / 2.0, to.1 + BOX.1 / 2.0);
            svg.append(line((from.0, top), (to.0, bottom), GREY));
        }
        for ((operators, column, level), scores) in MAP.into_iter().zip(&self.0) {
            let (x, y) = centre(column, level);
            let solved = format!("{} of {}", scores.solved(), scores.instances());
            let (border, measured) = match scores.median() {
                Some(median) => (FAINT, format!("{solved}, {}", duration(median))),
                None if scores.instances() > 0 => (FAINT, solved),
                None => (PALE, "no instances".to_owned()),
            };
            let frame = around((x, y), BOX).set("rx", 6).set("fill", "white");
            svg.append(frame.set("stroke", border));
            svg.append(centred(x, y - 4.0, &name(operators)).set("font-weight", "bold"));
            svg.append(remark(centred(x, y + 13.0, &measured)));
        }
        let key = "Each box: solved, and their median time";
        svg.add(remark(centred(190.0, centre(0.0, LEVELS - 1).1, key)))
    }

    fn tikz(&self, width: Width) -> String {
        let across = (width.points().max(230.0) - 1.0) / 5.2;
        let mut text = format!(
            "\\begin{{tikzpicture}}[x={across:.1}pt, y=34pt, font=\\scriptsize, fragment/.style={{draw, \
             fill=white, rounded corners=2pt, align=center, inner sep=1.5pt, minimum width=32pt}}]\n"
        );
        for ((complexity, low, high), shade) in bands().zip([4, 11, 19]) {
            let (low, high) = (low as f64 - 0.5, high as f64 + 0.5);
            text += &format!(
                "\\fill[black!{shade}] (-0.7,{low}) rectangle (4.5,{high});\n\
                 \\node[rotate=90, anchor=north, inner sep=2pt] at (-0.7,{}) {{{complexity}}};\n",
                low.midpoint(high)
            );
        }
        for (index, ((operators, column, level), scores)) in
            MAP.into_iter().zip(&self.0).enumerate()
        {
            let mut lines = vec![name(operators).replace(", ", "")];
            lines.extend(
                (scores.instances() > 0)
                    .then(|| format!("{}/{}", scores.solved(), scores.instances())),
            );
            lines.extend(scores.median().map(duration));
            let lines = Vec::from_iter(lines.iter().map(|line| escape(line))).join("\\\\");
            text += &format!("\\node[fragment] (f{index}) at ({column},{level}) {{{lines}}};\n");
        }
        for (inner, outer) in edges() {
            text += &format!("\\draw[black!60] (f{inner}.north) -- (f{outer}.south);\n");
        }
        text + "\\node[anchor=north west, align=left, inner sep=3pt] at (-0.4,9.5) \
                {Each box: solved,\\\\and their median time};\n\\end{tikzpicture}"
    }
}
