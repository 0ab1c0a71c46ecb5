//! An assembler for a few instructions of the 6502, in which a label may be used before its line.
//!
//! It has no passes. `asm.y` says what each value is made of, and the generated evaluator finds the
//! order. This file has what those equations call.

pub mod asm {
    oxyacc_runtime::include_generated!("asm");
}

use oxyacc_runtime::{Error, ErrorKind, Span, SyntaxNode};
use std::collections::HashMap;

type Token<'t> = SyntaxNode<'t, asm::SyntaxKind>;

/// The machine code of a program that is loaded at `origin`, or its first fault.
pub fn assemble(text: &str, origin: u16) -> Result<Vec<u8>, Error> {
    let (tree, errors) = asm::parse_recovering(text);
    if let Some(error) = errors.into_iter().next() {
        return Err(error);
    }
    let attributes = asm::Attributes::new(&tree, origin);
    let image = tree.root().image(&attributes).clone();
    image.map_err(|it| Error::new(ErrorKind::Action, it.span, it.message))
}

/// What is wrong with a program that has no syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub span: Span,
    pub message: &'static str,
}

pub type Checked<T> = Result<T, Fault>;

impl Fault {
    fn new(span: Span, message: &'static str) -> Self {
        Self { span, message }
    }
}

/// The address of each label. It borrows the names, and all nodes share the one table.
pub struct Labels<'t> {
    addresses: HashMap<&'t str, i64>,
    repeated: Option<Span>,
}

impl<'t> Labels<'t> {
    fn new<'a>(lines: impl Iterator<Item = (Option<Token<'t>>, &'a i64)>) -> Self {
        let (mut addresses, mut repeated) = (HashMap::new(), None);
        for (label, &address) in lines {
            if let Some(label) = label
                && addresses.insert(label.text(), address).is_some()
            {
                repeated = repeated.or(Some(label.span()));
            }
        }
        Self {
            addresses,
            repeated,
        }
    }

    fn check(&self) -> Checked<()> {
        let fault = |span| Err(Fault::new(span, "an earlier line has this label"));
        self.repeated.map_or(Ok(()), fault)
    }

    fn find(&self, name: Token<'_>) -> Checked<i64> {
        let address = self.addresses.get(name.text()).copied();
        address.ok_or(Fault::new(name.span(), "no line has this label"))
    }
}

/// How an instruction gives its operand.
#[derive(Clone, Copy)]
enum Mode {
    Implied,
    Immediate,
    Relative,
    Absolute,
}

impl Mode {
    /// It depends on the mnemonic alone. If it depended on the operand, the grammar would be circular.
    fn of_address(mnemonic: Token<'_>) -> Self {
        match mnemonic.text() {
            "beq" | "bne" => Self::Relative,
            _ => Self::Absolute,
        }
    }

    fn size(self) -> i64 {
        match self {
            Self::Implied => 1,
            Self::Immediate | Self::Relative => 2,
            Self::Absolute => 3,
        }
    }
}

fn opcode(mnemonic: &str, mode: Mode) -> Option<u8> {
    use Mode::*;
    Some(match (mnemonic, mode) {
        ("adc", Immediate) => 0x69,
        ("adc", Absolute) => 0x6d,
        ("beq", Relative) => 0xf0,
        ("bne", Relative) => 0xd0,
        ("clc", Implied) => 0x18,
        ("cmp", Immediate) => 0xc9,
        ("cmp", Absolute) => 0xcd,
        ("dex", Implied) => 0xca,
        ("inx", Implied) => 0xe8,
        ("jmp", Absolute) => 0x4c,
        ("jsr", Absolute) => 0x20,
        ("lda", Immediate) => 0xa9,
        ("lda", Absolute) => 0xad,
        ("ldx", Immediate) => 0xa2,
        ("ldx", Absolute) => 0xae,
        ("nop", Implied) => 0xea,
        ("rts", Implied) => 0x60,
        ("sta", Absolute) => 0x8d,
        _ => return None,
    })
}

fn encode(mnemonic: Token<'_>, mode: Mode, operand: i64, address: i64) -> Checked<Vec<u8>> {
    let fault = |message| Fault::new(mnemonic.span(), message);
    let opcode = opcode(mnemonic.text(), mode).ok_or(fault("this has no such form"))?;
    Ok(match mode {
        Mode::Implied => vec![opcode],
        Mode::Immediate => vec![opcode, fit(operand, mnemonic.span())?],
        Mode::Relative => {
            let distance = i8::try_from(operand - address - mode.size());
            let distance = distance.map_err(|_| fault("this cannot branch so far"))?;
            vec![opcode, distance.cast_unsigned()]
        }
        Mode::Absolute => {
            let target = u16::try_from(operand).map_err(|_| fault("there is no such address"))?;
            let [low, high] = target.to_le_bytes();
            vec![opcode, low, high]
        }
    })
}

fn fit(value: i64, span: Span) -> Checked<u8> {
    u8::try_from(value).map_err(|_| Fault::new(span, "the value does not fit in a byte"))
}

fn number(token: Token<'_>) -> Checked<i64> {
    let value = match token.text().strip_prefix('$') {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => token.text().parse(),
    };
    (value.map(i64::from)).map_err(|_| Fault::new(token.span(), "this is no number below 65536"))
}
