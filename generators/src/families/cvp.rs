//! The paper's reduction from the monotone circuit-value problem, which makes `{G}` P-hard.

use modecheck_model::{Formula, Model, Verdict};

use crate::build::{ask, vector, with_vars, within};
use crate::family::Build;
use crate::key::AUTO;
use crate::params::{ANSWER, Params};
use crate::rng::Rng;
use crate::{Family, GenerateError, Key};

const GATES: Key = Key::number("gates", "50", 1..=2_000_000, "the number of gates").small(1..=16);
const DEPTH: Key = Key::number(
    "depth",
    AUTO,
    1..=2_000_000,
    "the number of layers; `auto` is about twice the binary logarithm of `gates`",
);

pub(super) const FAMILY: Family = Family {
    name: "cvp",
    summary: "Is the output of a monotone circuit true? Asked as G Z",
    size_key: GATES.name,
    own_keys: &[GATES, DEPTH, ANSWER],
    build: Build::Model(build),
};

/// Its nodes are the inputs and then the gates. The last gate is the output.
struct Circuit {
    inputs: Vec<bool>,
    gates: Vec<Gate>,
}

struct Gate {
    is_and: bool,
    operands: [usize; 2],
}

fn build(params: &Params, rng: &mut Rng) -> Result<Model, GenerateError> {
    let gates = params.number(&GATES);
    let depth = params.number_up_to(&DEPTH, &GATES, 2 * gates.ilog2() as usize)?;
    let output = params.answer(rng) == Verdict::Sat;
    Ok(reduce(&layered(gates, depth, output, rng)))
}

/// A circuit in which half of each layer is true, whatever its output.
///
/// Gates read only the layer before them, so that the output depends on every layer. If that layer
/// has just one gate, they also read the node before it, which has the opposite value.
fn layered(gates: usize, depth: usize, output: bool, rng: &mut Rng) -> Circuit {
    let inputs = balanced(gates.div_ceil(depth).max(2), true, rng);
    let mut values = inputs.clone();
    let mut readable = 0..values.len();
    let mut wired = Vec::with_capacity(gates);
    for layer in 0..depth {
        let width = gates / depth + usize::from(layer < gates % depth);
        let mut wanted = balanced(width, !values[values.len() - 1], rng);
        if layer + 1 == depth {
            wanted[width - 1] = output;
        }
        let (trues, falses): (Vec<_>, Vec<_>) = readable.clone().partition(|&node| values[node]);
        for &value in &wanted {
            let alike = if value { &trues } else { &falses };
            let is_and = rng.chance(1, 2);
            let mut operands = [*rng.pick(alike), *rng.pick(alike)];
            // One operand settles a false `and` or a true `or`.
            if is_and != value {
                operands[rng.below(2)] = readable.start + rng.below(readable.len());
            }
            wired.push(Gate { is_and, operands });
        }
        values.extend(wanted);
        readable = values.len() - width.max(2)..values.len();
    }
    Circuit {
        inputs,
        gates: wired,
    }
}

/// As many true values as false ones, in random order, with `spare` where the count is odd.
fn balanced(count: usize, spare: bool, rng: &mut Rng) -> Vec<bool> {
    let mut values = Vec::from_iter((0..count).map(|index| spare == (index % 2 == 0)));
    rng.shuffle(&mut values);
    values
}

fn evaluate(circuit: &Circuit) -> Verdict {
    let mut values = circuit.inputs.clone();
    for gate in &circuit.gates {
        let [left, right] = gate.operands.map(|node| values[node]);
        values.push(if gate.is_and {
            left && right
        } else {
            left || right
        });
    }
    match values.last() {
        Some(true) => Verdict::Sat,
        _ => Verdict::Unsat,
    }
}

/// The variable of a node can become positive exactly when the node is true. A run can go on for
/// ever only by alternating `beat` and `rest`, which needs a positive output.
fn reduce(circuit: &Circuit) -> Model {
    let mut model = with_vars("x", circuit.inputs.len());
    for (index, gate) in circuit.gates.iter().enumerate() {
        let number = index + 1;
        let node = model.add_var(format!("g{number}"));
        let [left, right] = gate.operands;
        if gate.is_and {
            // The rates add up to -2 where both operands are one node.
            let rates = vector([(left, -1), (right, -1), (node, 1)]);
            model.add_mode(format!("and{number}"), rates);
        } else {
            model.add_mode(format!("or{number}a"), vector([(left, -1), (node, 1)]));
            if right != left {
                model.add_mode(format!("or{number}b"), vector([(right, -1), (node, 1)]));
            }
        }
    }
    let output = model.vars.len() - 1;
    let (heart, spent) = (model.add_var("heart"), model.add_var("heart_bar"));
    let beat = vector([(output, -1), (heart, -1), (spent, 1)]);
    model.add_mode("rest", -&beat);
    model.add_mode("beat", beat);
    let set = (0..circuit.inputs.len()).filter(|&input| circuit.inputs[input]);
    model.start = vector(set.chain([heart]).map(|var| (var, 1)));
    let cube = (0..model.vars.len()).flat_map(|var| within(var, 0, 1));
    let cube = model.add_zone("cube", vec![], cube.collect());
    ask(model, Formula::Zone(cube).always(), Some(evaluate(circuit)))
}
