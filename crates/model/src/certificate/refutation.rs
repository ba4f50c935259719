//! The forms of a proof of `unsat`.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Invariant, Node, Steps};
use crate::script::Value;
use crate::{Rational, Vector, Verdict};

/// A proof that no schedule satisfies a formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Refutation {
    /// A tree of cases, listed in preorder, as in format 1.
    Tree(Vec<Node>),
    /// Clauses, each derived from earlier ones, down to the empty clause.
    Clauses {
        /// The steps.
        steps: Steps,
    },
    /// Regions that hold every run of the formula's automaton. The other forms speak of its plan.
    Invariant {
        /// The regions.
        invariant: Box<Invariant>,
    },
    /// For a plant, a proof that lists no joint modes. The other forms speak of its lowering over them all.
    Relaxed {
        /// The proof.
        relaxed: Relaxed,
    },
}

/// Why no joint schedule satisfies a formula.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Relaxed {
    /// No joint mode can run at time 0.
    Stuck,
    /// The plan of the [relaxation](crate::plant::Relaxation) is refuted.
    Plan {
        /// Further limits that every joint mode meets: a weight for each mode, and a bound.
        cuts: Vec<(Vector, Rational)>,
        /// The steps of the refutation.
        steps: Steps,
    },
    /// No shares of the modes have so low an average.
    Shares {
        /// As for the plan.
        cuts: Vec<(Vector, Rational)>,
        /// Those of the [rows of the shares](crate::plant::Relaxation::rows_of_shares).
        multipliers: Vector,
    },
}

impl Refutation {
    /// Whether it is the tree with no node, which stands where no refutation is due.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Tree(nodes) if nodes.is_empty())
    }
}

impl Default for Refutation {
    fn default() -> Self {
        Self::Tree(Vec::new())
    }
}

/// A derived reader would hold the whole refutation in memory while it tries each form.
impl<'de> Deserialize<'de> for Refutation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Object {
            steps: Option<Steps>,
            invariant: Option<Box<Invariant>>,
            relaxed: Option<Relaxed>,
        }

        struct EitherForm;

        impl<'de> de::Visitor<'de> for EitherForm {
            type Value = Refutation;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list of nodes, or an object with `steps`, `invariant` or `relaxed`")
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Refutation, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list)).map(Refutation::Tree)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Refutation, A::Error> {
                let object = Object::deserialize(MapAccessDeserializer::new(map))?;
                match (object.steps, object.invariant, object.relaxed) {
                    (Some(steps), None, None) => Ok(Refutation::Clauses { steps }),
                    (None, Some(invariant), None) => Ok(Refutation::Invariant { invariant }),
                    (None, None, Some(relaxed)) => Ok(Refutation::Relaxed { relaxed }),
                    _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
                }
            }
        }

        deserializer.deserialize_any(EitherForm)
    }
}

/// The proof of the answer to one `check-sat` of a script.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum ScriptProof {
    /// `sat`: the name and value of each constant that the assertions mention.
    #[serde(rename = "model")]
    Model(Vec<(String, Value)>),
    /// `unsat`: a refutation of the assertions' [clauses](crate::script::Cnf).
    #[serde(rename = "steps")]
    Refutation(Steps),
}

impl ScriptProof {
    /// The verdict that it claims.
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Model(_) => Verdict::Sat,
            Self::Refutation(_) => Verdict::Unsat,
        }
    }
}
