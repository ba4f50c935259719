//! What a picture leaves out.

use std::collections::HashSet;

use super::axes::{Axis, Layout};
use super::region::Region;
use super::scene::Scene;
use super::{Picture, strips};

/// The line under the picture. `fixed` variables are in the legend, and need no axis.
pub(super) fn caveat(
    picture: &Picture,
    panels: &[Vec<Scene>],
    regions: &[Region],
    fixed: usize,
    strip_count: usize,
) -> Option<String> {
    let scenes = || panels.iter().flatten();
    let is_overlay = matches!(picture.layout, Layout::Overlay(_));
    let is_projected = |region: &Region| {
        let is_whole = |it: &Scene| region.vars().all(|var| it.axes.contains(&Axis::Var(var)));
        match is_overlay {
            // Each curve shows all that a box says of it.
            _ if strip_count > 0 => {
                (region.constraints.iter()).any(|it| it.terms.entries().len() > 1)
            }
            true => !scenes().any(is_whole),
            false => !scenes().all(is_whole),
        }
    };
    let axes = scenes().flat_map(|it| it.axes);
    let shown = HashSet::<Axis>::from_iter(axes.filter(|&it| it != Axis::Time)).len();
    let all = picture.model.vars.len();
    let remarks = [
        (shown + fixed < all).then(|| format!("{shown} of {all} variables.")),
        (strip_count > strips::MOST)
            .then(|| format!("{} of {strip_count} components.", strips::MOST)),
        regions
            .iter()
            .any(is_projected)
            .then(|| "Zones are projected: a point drawn inside one may lie outside it.".into()),
    ];
    Some(Vec::from_iter(remarks.into_iter().flatten()).join(" ")).filter(|it| !it.is_empty())
}
