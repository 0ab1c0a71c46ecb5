// simd-json parses in place, so each run first copies the input into a buffer that it keeps.

use simd_json::{BorrowedValue as Value, Buffers, StaticNode};

fn count(value: &Value, census: &mut census::Census) {
    match value {
        Value::Static(StaticNode::Null) => census.add('n', 0),
        Value::Static(StaticNode::Bool(it)) => census.add('b', usize::from(*it)),
        Value::Static(_) => census.add('0', 0),
        Value::String(text) => census.add('"', text.len()),
        Value::Array(values) => {
            census.add('[', values.len());
            values.iter().for_each(|value| count(value, census));
        }
        Value::Object(members) => {
            census.add('{', members.len());
            for (key, value) in members.iter() {
                census.add(':', key.len());
                count(value, census);
            }
        }
    }
}

fn main() {
    let kept = std::cell::RefCell::new((Vec::new(), Buffers::default()));
    census::main(|text, census| {
        let (bytes, buffers) = &mut *kept.borrow_mut();
        text.as_bytes().clone_into(bytes);
        let value = simd_json::to_borrowed_value_with_buffers(bytes, buffers);
        let value = std::hint::black_box(value.unwrap());
        if let Some(census) = census {
            count(&value, census);
        }
    });
}
