//! Seeded inputs. They are irregular, so that no branch predictor learns them.

pub mod c;

use crate::derive::Workload;

#[path = "../../../../gen/syntax/util/random.rs"]
mod random;
pub use random::Random;

/// At least `size` bytes.
pub fn generate(workload: Workload, seed: u64, size: usize) -> String {
    let (mut random, mut text) = (Random(seed), String::new());
    match workload {
        Workload::Calc => {
            while text.len() < size {
                sum(&mut random, &mut text, 0);
                text.push('\n');
            }
        }
        Workload::Json => {
            text.push('[');
            while text.len() < size {
                let is_indented = random.one_in(2);
                object(&mut random, &mut text, 1, is_indented);
                text += ",\n";
            }
            text += "null]\n";
        }
        Workload::Tokens | Workload::C | Workload::Tree => text = c::program(&mut random, size),
    }
    text
}

fn digits(random: &mut Random, most: usize) -> usize {
    let bound = 10usize.pow(1 + random.below(most) as u32);
    random.below(bound)
}

fn sum(random: &mut Random, text: &mut String, depth: usize) {
    for operand in 0..=random.below(7 - depth) {
        if operand > 0 {
            *text += *random.pick(&[" + ", " - ", " * ", " / ", "+", "-", "*", " + ", " * "]);
        }
        if random.one_in(12) {
            text.push('-');
        }
        if depth < 5 && random.one_in(5) {
            text.push('(');
            sum(random, text, depth + 1);
            text.push(')');
        } else {
            *text += &digits(random, 6).to_string();
        }
    }
}

pub fn word(random: &mut Random, longest: usize) -> String {
    const LETTERS: &[u8] = b"eeeetttaaaooiinnssrrhldcumfpgwybvkxjqz";
    let letters = 0..2 + random.below(longest - 1);
    letters.map(|_| char::from(*random.pick(LETTERS))).collect()
}

fn prose(random: &mut Random, most_words: usize) -> String {
    let words: Vec<_> = (0..=random.below(most_words))
        .map(|_| word(random, 9))
        .collect();
    words.join(" ")
}

fn object(random: &mut Random, text: &mut String, depth: usize, is_indented: bool) {
    text.push('{');
    for member in 0..random.below(10) {
        separate(text, member, depth, is_indented);
        *text += &format!(
            "\"{}\":{}",
            word(random, 14),
            if is_indented { " " } else { "" }
        );
        value(random, text, depth + 1, is_indented);
    }
    separate(text, 0, depth - 1, is_indented);
    text.push('}');
}

fn separate(text: &mut String, index: usize, depth: usize, is_indented: bool) {
    if index > 0 {
        text.push(',');
    }
    if is_indented {
        *text += &format!("\n{:1$}", "", 2 * depth);
    }
}

fn value(random: &mut Random, text: &mut String, depth: usize, is_indented: bool) {
    match random.below(if depth < 6 { 20 } else { 17 }) {
        0..6 => *text += &format!("\"{}\"", prose(random, 3)),
        6..8 => *text += &format!("\"{}\"", prose(random, 16)),
        8 => {
            let special = *random.pick(&["\\n", "\\\"", "\\u00e9", "\\\\", "é", "東京", "🙂"]);
            *text += &format!("\"{}{special}{}\"", prose(random, 4), prose(random, 4));
        }
        9..13 => *text += &digits(random, 9).to_string(),
        13..15 => {
            let (sign, exponent) = (*random.pick(&["", "-"]), *random.pick(&["", "", "", "e-7"]));
            *text += &format!(
                "{sign}{}.{}{exponent}",
                digits(random, 3),
                digits(random, 7)
            );
        }
        15..17 => *text += *random.pick(&["true", "false", "null"]),
        17 => object(random, text, depth, is_indented),
        _ => {
            text.push('[');
            for element in 0..random.below(8) {
                separate(text, element, depth, is_indented);
                value(random, text, depth + 1, is_indented);
            }
            text.push(']');
        }
    }
}
