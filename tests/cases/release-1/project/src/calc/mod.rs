//! A calculator.

pub mod main;

pub mod generated {
    oxyacc_runtime::include_generated!("calc/calc");
}

use std::collections::HashMap;
use std::f64::consts;

/// The variables.
pub struct Memory(HashMap<String, f64>);

impl Default for Memory {
    fn default() -> Self {
        Self([("pi".into(), consts::PI), ("e".into(), consts::E)].into())
    }
}

impl Memory {
    fn get(&self, name: &str) -> Result<f64, String> {
        let value = self.0.get(name).copied();
        value.ok_or_else(|| format!("`{name}` has no value"))
    }

    fn set(&mut self, name: String, value: f64) {
        self.0.insert(name, value);
    }
}

fn divide(dividend: f64, divisor: f64) -> Result<f64, String> {
    if divisor == 0.0 {
        return Err("division by zero".into());
    }
    Ok(dividend / divisor)
}

fn call(function: &str, arguments: &[f64]) -> Result<f64, String> {
    Ok(match (function, arguments) {
        ("abs", [x]) => x.abs(),
        ("sqrt", [x]) => x.sqrt(),
        ("exp", [x]) => x.exp(),
        ("ln", [x]) => x.ln(),
        ("log", [x]) => x.log10(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("atan", [x]) => x.atan(),
        ("floor", [x]) => x.floor(),
        ("min", [first, rest @ ..]) => rest.iter().copied().fold(*first, f64::min),
        ("max", [first, rest @ ..]) => rest.iter().copied().fold(*first, f64::max),
        (_, [_]) => return Err(format!("there is no function `{function}` of one argument")),
        _ => {
            return Err(format!(
                "there is no function `{function}` of several arguments"
            ));
        }
    })
}
