//! The paper's reduction from nets with inhibitor arcs, which makes `{U}` and `{G, |}` undecidable.

mod shapes;
mod tokens;

use modecheck_model::net::discrete::{Form, Options, encode_with};
use modecheck_model::{Model, Verdict};

use crate::family::Build;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};
use tokens::{Marking, TokenNet};

const NET: Key = Key::word(
    "net",
    &["random", "counter", "mutex", "buffer"],
    "random arcs, a machine with two counters, mutual exclusion, or a line of bounded buffers",
);
const TRANSITIONS: Key =
    Key::number("transitions", "4", 1..=200, "the number of transitions").small(1..=2);
const PLACES: Key = Key::number(
    "places",
    "4",
    2..=200,
    "the number of places of a random net",
)
.small(2..=4);
const READS: Key = Key::word(
    "reads",
    &["no", "yes"],
    "whether a transition of a random net may give to a place that it takes from",
)
.small(0..=0);
const FIRINGS: Key = Key::number(
    "firings",
    "4",
    0..=1000,
    "the most firings that a `sat` instance needs",
)
.small(1..=2);
const FORM: Key = Key::word(
    "form",
    &["unbounded", "bounded", "g-or", "until"],
    "`(Z | …) U T`, the same with bounded zones, `G (Z | …)`, or `U` alone for up to two transitions",
)
.small(0..=0);
const ENCODING: Key = Key::word(
    "encoding",
    &["corrected", "as-printed"],
    "`as-printed` loses the zero tests as the paper does, and has no `expect`",
)
.small(0..=0);

const FORMS: [Form; 4] = [
    Form::Unbounded,
    Form::Bounded,
    Form::AlwaysOr,
    Form::UntilOnly,
];

pub(super) const FAMILY: Family = Family {
    name: "inhibitor",
    summary: "Can a Petri net with zero tests reach a marking? Outside the decided class",
    size_key: TRANSITIONS.name,
    own_keys: &[
        NET,
        TRANSITIONS,
        PLACES,
        READS,
        FIRINGS,
        FORM,
        ENCODING,
        ANSWER,
    ],
    build: Build::Model(build),
};

/// How many nets to draw in search of one whose markings can all be listed.
const ATTEMPTS: usize = 20;

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let aim = params.answer(rng);
    let mut net = draw_net(params, rng);
    let (target, expect) = if aim == Verdict::Sat {
        (far_marking(&net, params.number(&FIRINGS), rng), Some(aim))
    } else {
        let mut missed = missed_marking(&net, rng);
        // `answer=any` can do without an `expect`, but `answer=unsat` cannot.
        let mut redraws = 0..ATTEMPTS;
        while missed.1.is_none() && params.word(&ANSWER) != "any" {
            let limit = tokens::MOST_MARKINGS;
            redraws
                .next()
                .ok_or(GenerateError::TooManyMarkings { limit })?;
            net = draw_net(params, rng);
            missed = missed_marking(&net, rng);
        }
        missed
    };
    let options = Options {
        form: FORMS[params.choice(&FORM)],
        as_printed: params.word(&ENCODING) == "as-printed",
    };
    let mut model = encode_with(&net.asking_for(&target), options)?;
    model.checks[0].expect = expect.filter(|_| !options.as_printed);
    Ok(model)
}

fn draw_net(params: &Params, rng: &mut Rng) -> TokenNet {
    let transitions = params.number(&TRANSITIONS);
    match params.word(&NET) {
        "random" => {
            let reads = params.word(&READS) == "yes";
            shapes::random(params.number(&PLACES), transitions, reads, rng)
        }
        "counter" => shapes::counter_machine(transitions, rng),
        "mutex" => shapes::mutual_exclusion(transitions, rng),
        _ => shapes::buffers(transitions, rng),
    }
}

/// A reachable marking that needs as many firings as possible, up to `firings`.
fn far_marking(net: &TokenNet, firings: usize, rng: &mut Rng) -> Marking {
    let layers = net.explore(true).layers;
    rng.pick(&layers[firings.min(layers.len() - 1)]).clone()
}

/// A marking that the search did not meet, which is `unsat` if the search ended.
///
/// Where possible it is one that the net would reach without its tests. Otherwise it is a marking
/// that was met, with tokens added.
fn missed_marking(net: &TokenNet, rng: &mut Rng) -> (Marking, Option<Verdict>) {
    let search = net.explore(true);
    let verdict = search.ended.then_some(Verdict::Unsat);
    for mut layer in net.explore(false).layers {
        layer.retain(|marking| !search.met.contains(marking));
        if !layer.is_empty() {
            return (rng.pick(&layer).clone(), verdict);
        }
    }
    let layer = rng.pick(&search.layers);
    let mut marking = rng.pick(layer).clone();
    while search.met.contains(&marking) {
        let place = rng.below(marking.len());
        marking[place] += 1;
    }
    (marking, verdict)
}
