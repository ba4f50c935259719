//! SVG plots.

mod axis;
mod draw;

use svg::Document;

use crate::table::Table;
pub(super) use axis::{AxisKind, duration};
pub(super) use draw::{Chart, Marker, Style};

/// A plot, and the data that it shows.
pub(super) struct Figure {
    pub svg: Document,
    /// Its id and title are the figure's.
    pub data: Table,
}

impl Figure {
    pub fn new(chart: &Chart, data: Table) -> Self {
        let svg = chart.draw(&data.title);
        Self { svg, data }
    }
}
