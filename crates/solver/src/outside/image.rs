//! Where a transition leads from a region.

use modecheck_model::automaton::Clock;
use modecheck_model::{ModeId, Rational, Row, Vector};

use super::motion::Motion;
use super::polyhedron::Polyhedron;
use super::region::{Region, simplify};
use super::tableau::{Location, Transition};
use super::work::Worked;

/// A region that holds every point of an interval.
pub(super) struct Image {
    pub region: Region,
    /// If every mode is usable: a polyhedron that no run from the region can ever leave.
    pub future: Option<Polyhedron>,
}

/// The points at which the transition's interval begins, given those at which its instant can lie.
pub(super) fn entry(
    instant: Region,
    from: &Location,
    transition: &Transition,
    is_exact: bool,
    motion: &Motion,
) -> Worked<Option<Region>> {
    let (live, clocks) = (&transition.target.live, motion.automaton.clock_vars());
    let is_reset = |var: &usize| clocks.contains(var) && !transition.running.contains(var);
    let lost = from.live.ones().filter(|var| !live[*var] || is_reset(var));
    let lost = Vec::from_iter(lost.filter(|&var| instant.shape.mentions(var)));
    let started = Vec::from_iter(live.ones().filter(is_reset));
    if lost.is_empty() && started.is_empty() {
        return Ok(Some(instant));
    }
    let mut shape = instant.shape;
    simplify(&mut shape, motion.work)?;
    (lost.into_iter()).try_for_each(|var| motion.forget(&mut shape, var, is_exact))?;
    let at_zero = |var| Row {
        normal: Vector::unit(var),
        bound: Rational::ZERO,
    };
    match started.into_iter().all(|var| shape.flatten(&at_zero(var))) {
        true => Region::new(shape, motion.work),
        false => Ok(None),
    }
}

/// The points of an interval that begins in `entry`. With the mode that runs `first`, and a cell whose
/// closed rows forbid no order of modes, they are exactly those.
///
/// `adds_worse` adds the points at which a deadline is nearer, or a `G[0,b]` has longer to go. Those
/// lead to no further witness, and the region then contains more others.
pub(super) fn image(
    entry: &Region,
    target: &Location,
    first: Option<ModeId>,
    adds_worse: bool,
    motion: &Motion,
) -> Worked<Option<Image>> {
    let (mut shape, is_exact) = (entry.shape.clone(), first.is_some());
    simplify(&mut shape, motion.work)?;
    if let Some(mode) = first {
        let velocity = motion.velocity(mode, &target.live);
        motion.sweep(&mut shape, &velocity, is_exact)?;
        for face in &mut shape.faces {
            face.strict |= face.row.normal.dot(&velocity).is_negative();
        }
    }
    let modes = motion.usable(&shape, &target.cell.literals);
    if modes.is_empty() {
        return Ok(None);
    }
    for direction in motion.directions(&modes, &target.live)?.iter() {
        motion.sweep(&mut shape, direction, is_exact)?;
    }
    for var in (motion.automaton.clock_vars()).filter(|&var| adds_worse && target.live[var]) {
        match motion.automaton.clock(var) {
            Clock::Oldest => motion.sweep(&mut shape, &Vector::unit(var), is_exact)?,
            Clock::Newest => motion.sweep(&mut shape, &-&Vector::unit(var), is_exact)?,
            Clock::Sampled => {}
        }
    }
    let Some(mut region) = Region::between(&shape, &target.cell.region.shape, motion.work)? else {
        return Ok(None);
    };
    simplify(&mut region.shape, motion.work)?;
    let future = (modes.len() == motion.modes.len()).then_some(shape);
    Ok(Some(Image { region, future }))
}
