/* An assembler for a part of the 6502. Sizes go up the tree, and addresses along the lines. The
   labels go up again into one table, which comes back down to the operands. */

%define api.tree typed

%code {
    use crate::{Checked, Fault, Labels, Mode, encode, fit, number};
}

%token MNEMONIC "mnemonic" NAME "name" NUMBER "number" STRING "string"
%keyword ".byte" ".text"
%left '+' '-'

%attribute inherited {origin: u16} program
%attribute synthesized {labels: Labels<'_>, image: Checked<Vec<u8>>} program
%attribute inherited {address: i64, labels: Labels<'_>} line statement expr
%attribute synthesized {size: i64, bytes: Checked<Vec<u8>>} line statement
%attribute synthesized {value: Checked<i64>} expr

%%

program
    : separated_nonempty_list('\n', line)[lines] %where {
        first $lines.address = i64::from($$.origin);
        next $lines.address = $lines.address + $lines.size;
        $$.labels = Labels::new($lines.map(|line| line.label()).zip($lines.address));
        $lines.labels = $$.labels;
        $$.image = {
            $$.labels.check()?;
            Ok($lines.bytes.cloned().collect::<Checked<Vec<_>>>()?.concat())
        };
    }
    ;

line
    : (NAME[label] ':')? statement? %where {
        $$.size = $statement.size.copied().unwrap_or(0);
        $$.bytes = match $$.address + $$.size {
            ..=0x1_0000 => $statement.bytes.cloned().unwrap_or(Ok(Vec::new())),
            _ => Err(Fault::new(@$, "this lies past the end of memory")),
        };
    }
    ;

statement
    : MNEMONIC %node Implied %where {
        $$.size = 1;
        $$.bytes = encode($MNEMONIC, Mode::Implied, 0, $$.address);
    }
    | MNEMONIC '#' expr %node Immediate %where {
        $$.size = 2;
        $$.bytes = encode($MNEMONIC, Mode::Immediate, $expr.value?, $$.address);
    }
    | MNEMONIC expr %node Addressed %where {
        $$.size = Mode::of_address($MNEMONIC).size();
        $$.bytes = encode($MNEMONIC, Mode::of_address($MNEMONIC), $expr.value?, $$.address);
    }
    | ".byte" separated_nonempty_list(',', expr)[items] %node Bytes %where {
        $$.size = $items.len() as i64;
        $$.bytes = $items.value.zip(@items).map(|(&value, span)| fit(value?, span)).collect();
    }
    | ".text" STRING %node Text %where {
        $$.size = $STRING.text().len() as i64 - 2;
        $$.bytes = Ok($STRING.text().trim_matches('"').into());
    }
    ;

expr
    : expr[left] '+' expr[right]    %node Binary %where { $$.value = Ok($left.value? + $right.value?); }
    | expr[left] '-' expr[right]    %node Binary %where { $$.value = Ok($left.value? - $right.value?); }
    | '(' expr ')'                  %node Paren %where { $$.value = $expr.value; }
    | NUMBER                        %node Number %where { $$.value = number($NUMBER); }
    | NAME                          %node Label %where { $$.value = $$.labels.find($NAME); }
    | '*'                           %node Here %where { $$.value = Ok($$.address); }
    ;
