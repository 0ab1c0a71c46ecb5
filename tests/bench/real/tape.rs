// simd-json parses in place, so each run first copies the input into a buffer that it keeps.

use simd_json::{Buffers, Node, StaticNode};

fn main() {
    let kept = std::cell::RefCell::new((Vec::new(), Buffers::default()));
    census::main(|text, census| {
        let (bytes, buffers) = &mut *kept.borrow_mut();
        text.as_bytes().clone_into(bytes);
        let tape = std::hint::black_box(simd_json::to_tape_with_buffers(bytes, buffers).unwrap());
        let Some(census) = census else { return };
        for node in &tape.0 {
            match *node {
                Node::Array { len, .. } => census.add('[', len),
                Node::Object { len, .. } => census.add('{', len),
                Node::String(_) => census.add('"', 0),
                Node::Static(StaticNode::Null) => census.add('n', 0),
                Node::Static(StaticNode::Bool(it)) => census.add(if it { 't' } else { 'f' }, 0),
                Node::Static(_) => census.add('0', 0),
            }
        }
    });
}
