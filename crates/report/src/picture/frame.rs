//! A panel's rectangle on the page, with its axes.

use svg::Node;
use svg::node::element::Group;

use super::geometry::Point;
use super::scale::Scale;
use crate::drawing::{FAINT, INK, Pixel, centred, line, rectangle, round, shorten, text, upright};

/// The least pixels from one tick to the next, across and down.
const TICK_PITCH: (f64, f64) = (46.0, 26.0);

pub(super) struct Frame<'a> {
    pub view: &'a [Scale; 2],
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame<'_> {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub fn pixel(&self, point: &Point) -> Pixel {
        let x = self.left + self.width * self.view[0].fraction(&point[0]);
        let y = self.bottom() - self.height * self.view[1].fraction(&point[1]);
        (round(x), round(y))
    }

    /// The border, with the vertical axis.
    pub fn border(&self, name: &str) -> Group {
        let border = rectangle((self.left, self.top), (self.width, self.height));
        let mut group = Group::new().add(border.set("fill", "none").set("stroke", FAINT));
        let ticks = self.view[1].ticks(name, (self.height / TICK_PITCH.1) as usize);
        let mut widest = 3;
        for (fraction, label) in &ticks.marks {
            let y = self.bottom() - self.height * fraction;
            widest = widest.max(label.chars().count());
            let label = text(self.left - 7.0, y + 4.0, label).set("text-anchor", "end");
            group.append(line((self.left - 4.0, y), (self.left, y), FAINT));
            group.append(label.set("font-size", 11));
        }
        let title = shorten(&ticks.title, (self.height / 5.5) as usize);
        let x = self.left - (18.0 + 6.2 * widest as f64).min(60.0);
        group.add(upright(x, self.top + self.height / 2.0, &title).set("fill", INK))
    }

    /// The horizontal axis, with its ticks below the height `y`.
    pub fn foot(&self, name: &str, y: f64) -> Group {
        let mut group = Group::new();
        let ticks = self.view[0].ticks(name, (self.width / TICK_PITCH.0) as usize);
        for (fraction, label) in &ticks.marks {
            let x = self.left + self.width * fraction;
            group.append(line((x, y), (x, y + 4.0), FAINT));
            group.append(centred(x, y + 17.0, label).set("font-size", 11));
        }
        let title = shorten(&ticks.title, 60);
        group.add(centred(self.left + self.width / 2.0, y + 36.0, &title))
    }
}
