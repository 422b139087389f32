//! Binary operators. Their precedence is resolved on a stack of chains, without recursion.

use super::Bracket;
use crate::read::reader::{Read, Reader, is_blank};
use crate::source::Span;
use crate::tree::{Kind, NodeId};
use crate::value::{BinaryOp, Val};

/// Operators of one precedence, the last of which still waits for its right side.
struct OpenChain {
    start: usize,
    first: NodeId,
    rest: Vec<(BinaryOp, Span, NodeId)>,
    waiting: (BinaryOp, Span),
}

/// The chains of one expression, loosest first, and the operand after the last of them.
struct Chains {
    open: Vec<OpenChain>,
    operand: NodeId,
    operand_start: usize,
    /// A bit for each precedence that was met.
    precedences: u8,
}

impl Reader<'_> {
    pub(in crate::read) fn expression(&mut self) -> Read<NodeId> {
        self.chains(false)
    }

    /// The index in the brackets here. It may be a range that lacks an end.
    pub(super) fn index(&mut self) -> Read<NodeId> {
        let open = self.open(Bracket::Group)?;
        let index = self.chains(true)?;
        self.close(&open).map(|()| index)
    }

    fn chains(&mut self, is_index: bool) -> Read<NodeId> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let operand_start = self.at;
        let operand = match self.operator().filter(|_| is_index) {
            Some(BinaryOp::Range) => self.open_end(0),
            // `0..=-1` would be `0..0`.
            Some(BinaryOp::RangeInclusive) => self.open_end(i64::MIN),
            _ => self.operand()?,
        };
        let mut chains = Chains { open: Vec::new(), operand, operand_start, precedences: 0 };
        while self.take_operator(&mut chains) {
            let after_range =
                chains.open.last().is_some_and(|chain| chain.waiting.0 == BinaryOp::Range);
            let is_open = is_index && after_range && self.peek() == b']';
            chains.operand = if is_open { self.open_end(i64::MAX) } else { self.operand()? };
        }
        // A chain is flat, but one of another precedence is a level inside it.
        self.reach(self.deepest + chains.precedences.count_ones().saturating_sub(1) as usize)?;
        self.deepest = self.deepest.max(outer);
        Ok(chains.operand)
    }

    /// A slice is cut to what exists.
    #[cold]
    fn open_end(&mut self, bound: i64) -> NodeId {
        self.add(self.at..self.at, Kind::Literal(Val::Int(bound)))
    }

    /// Ends the chains that bind tighter than the operator here, or all if there is none.
    fn take_operator(&mut self, chains: &mut Chains) -> bool {
        let op = self.operator();
        let level = op.map(precedence);
        while let Some(mut chain) =
            chains.open.pop_if(|chain| Some(precedence(chain.waiting.0)) > level)
        {
            chain.rest.push((chain.waiting.0, chain.waiting.1, chains.operand));
            let kind = Kind::Chain { first: chain.first, rest: chain.rest };
            chains.operand = self.add(chain.start..self.code.token_end, kind);
            chains.operand_start = chain.start;
        }
        let Some(op) = op else { return false };
        let bytes = self.at..self.at + op.symbol().len();
        let waiting = (op, self.span(bytes.clone()));
        match chains.open.last_mut() {
            Some(chain) if precedence(chain.waiting.0) == precedence(op) => {
                if is_ordering(op) && is_ordering(chain.waiting.0) {
                    let hint = "join two comparisons with `&&`, as in `a < b && b < c`";
                    self.report(bytes, "comparisons cannot be chained", hint);
                }
                chain.rest.push((chain.waiting.0, chain.waiting.1, chains.operand));
                chain.waiting = waiting;
            }
            _ => {
                let (start, first) = (chains.operand_start, chains.operand);
                chains.open.push(OpenChain { start, first, rest: Vec::new(), waiting });
            }
        }
        chains.precedences |= 1 << precedence(op);
        self.advance(op.symbol().len());
        chains.operand_start = self.at;
        true
    }

    fn operator(&self) -> Option<BinaryOp> {
        let starts_item = self.code.broke && self.code.layout.listing;
        Some(match (self.peek(), self.byte_at(self.at + 1), self.byte_at(self.at + 2)) {
            (b'+' | b'-' | b'*' | b'/' | b'%', b'=', _) | (b'+', b'+', b'=') => return None,
            (b'.', b'.', b'.') | (b'=' | b'!', b'=', b'=') => return None,
            // On a line of its own in a list, `-1` is the next item and `- 1` subtracts.
            (b'-', next, _) if starts_item && !is_blank(next) => return None,
            (b'?', b'?', _) => BinaryOp::Fallback,
            (b'|', b'|', _) => BinaryOp::Or,
            (b'&', b'&', _) => BinaryOp::And,
            (b'=', b'=', _) => BinaryOp::Equal,
            (b'!', b'=', _) => BinaryOp::NotEqual,
            (b'<', b'=', _) => BinaryOp::LessOrEqual,
            (b'<', ..) => BinaryOp::Less,
            (b'>', b'=', _) => BinaryOp::GreaterOrEqual,
            (b'>', ..) => BinaryOp::Greater,
            (b'i', b'n', _) if self.peek_word() == "in" => BinaryOp::In,
            (b'.', b'.', b'=') => BinaryOp::RangeInclusive,
            (b'.', b'.', _) => BinaryOp::Range,
            (b'+', b'+', _) => BinaryOp::Concat,
            (b'+', ..) => BinaryOp::Add,
            (b'-', ..) => BinaryOp::Subtract,
            (b'*', ..) => BinaryOp::Multiply,
            (b'/', ..) => BinaryOp::Divide,
            (b'%', ..) => BinaryOp::Remainder,
            _ => return None,
        })
    }
}

fn precedence(op: BinaryOp) -> u8 {
    use BinaryOp::*;
    match op {
        Fallback => 0,
        Or => 1,
        And => 2,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | In => 3,
        Range | RangeInclusive => 4,
        Add | Subtract | Concat => 5,
        Multiply | Divide | Remainder => 6,
    }
}

fn is_ordering(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(op, Less | LessOrEqual | Greater | GreaterOrEqual)
}
