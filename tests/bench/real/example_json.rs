// The census has every key and value, with the lengths of arrays, objects and decoded strings.

mod census;
mod harness;

fn count(value: &Value, census: &mut census::Census) {
    match value {
        Value::Null => census.add('n', 0),
        Value::Bool(it) => census.add('b', usize::from(*it)),
        Value::Number(_) => census.add('0', 0),
        Value::String(text) => census.add('"', text.len()),
        Value::Array(values) => {
            census.add('[', values.len());
            values.iter().for_each(|value| count(value, census));
        }
        Value::Object(members) => {
            census.add('{', members.len());
            for (key, value) in members {
                census.add(':', key.len());
                count(value, census);
            }
        }
    }
}

fn main() {
    census::main(|text, census| {
        let value = std::hint::black_box(parse(text).unwrap());
        if let Some(census) = census {
            count(&value, census);
        }
    });
}
