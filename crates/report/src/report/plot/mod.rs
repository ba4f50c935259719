//! SVG plots.

mod axis;
mod chart;

use svg::Document;

use super::table::Table;
pub(super) use axis::{Scale, duration};
pub(super) use chart::{Chart, Curve, Point, Style};

/// A plot, and the data that it shows.
pub(super) struct Figure {
    pub svg: Document,
    /// Its id and title are the figure's.
    pub data: Table,
}
