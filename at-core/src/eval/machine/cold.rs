//! The instructions outside the inner loop.

use std::sync::Arc;

use super::{Fault, Machine, groups, set, views};
use crate::builtins::lists;
use crate::escape::Escaper;
use crate::eval::code::{Code, ColdOp, NOT_GIVEN, Register};
use crate::output::{Literal, indented};
use crate::program::Each;
use crate::value::{Closure, List, Map, Outcome, Val, ops, view};

impl<'a> Machine<'a, '_> {
    #[inline(never)]
    pub(super) fn cold(&mut self, op: ColdOp) -> Result<(), Fault> {
        let code: &'a Code = self.frame.code;
        let text = |id: u32| code.texts[id as usize].as_str();
        let name = |id: u32| &*code.names[id as usize];
        self.fuel -= 2;
        match op {
            ColdOp::WriteLong(id) => {
                self.checkpoint()?;
                Escaper::None.write_str(text(id), &mut self.sink.buffer)?;
            }
            ColdOp::Collection(items) => *self.register(items) = self.take(items).into_items()?,
            ColdOp::EscapeEach { items, before, escaper } => {
                let (items, around) = (self.take(items), &code.texts[before as usize..]);
                self.escape_each(&items, &around[0], &around[1], escaper)?;
            }
            ColdOp::SetPlace(place) => self.sink.set_place(code.tables.places[place as usize]),
            ColdOp::Indent { text: id, direct: true } => self.sink.indent_direct(text(id)),
            ColdOp::Indent { text: id, direct: false } => self.sink.indent(text(id))?,
            ColdOp::TrimIndent => self.sink.trim_indent(),
            ColdOp::Indented { value, text: id } => {
                *self.register(value) = indented(self.take(value), text(id))?
            }
            ColdOp::Mark { to } => self.put(to, Val::Int(self.sink.printed() as i64)),
            ColdOp::PrintedSince { to, mark } => {
                let printed = self.sink.printed() as i64;
                let is_same = matches!(*self.register(mark), Val::Int(then) if then == printed);
                self.put(to, Val::Bool(!is_same));
            }
            ColdOp::PrintLine { first, count } => self.print_line(first, count)?,
            ColdOp::Shortcut => self.take_shortcut(),
            ColdOp::Try(error) => self.put(error, Val::Int(self.quiet.into())),
            ColdOp::Quiet(begins) => {
                self.quiet = if begins { self.quiet + 1 } else { self.quiet - 1 }
            }

            ColdOp::List { to, first, count } => {
                *self.register(to) = List::collect(self.take_all(first, count))?.into()
            }
            ColdOp::Map { to, first, count } => {
                *self.register(to) = map_of(self.take_all(first, count))?
            }
            ColdOp::Push { list, value } => {
                let value = self.take(value);
                self.register(list).list_mut()?.push(value)?;
            }
            ColdOp::FinishEach { to, each, state } => {
                *self.register(to) = finish_each(each, &self.take(state), self.take(to))?
            }
            ColdOp::BeginStream { state, pull } => self.begin_stream(state, pull)?,
            ColdOp::Pull { state, body } => self.pull(state, body)?,
            ColdOp::IsLast { to, state } if let Some(feed) = self.register(state).as_feed() => {
                let is_last = self.peek(feed)?;
                self.put(to, Val::Bool(is_last));
            }
            ColdOp::IsLast { to, state } => {
                let count = self.register(state).item_count().unwrap_or(0);
                let is_last = matches!(*self.register(state + 1), Val::Int(index) if index as usize + 1 == count);
                self.put(to, Val::Bool(is_last));
            }
            ColdOp::SetGlobal { global, from } => self.globals[global as usize] = self.take(from),
            ColdOp::Assign { variable, op, first, path } => {
                self.assign(variable, op, first, path.into())?
            }

            ColdOp::JumpIfGiven { param, target } => {
                let is_given = !is_not_given(self.register(param));
                self.jump_unless(!is_given, target);
            }
            ColdOp::JumpUnlessConstant { value, constant, target } => {
                self.jump_unless(
                    views::matches_constant(self.read(value), self.read(constant))?,
                    target,
                );
            }
            ColdOp::JumpUnlessLength { value, length, open, target } => {
                let length = length as usize;
                let fits = |list: &Val<'_>| {
                    let count = list.item_count().filter(|_| list.is_list());
                    count.is_some_and(|count| count == length || (open && count > length))
                };
                match self.register(value).object_items().transpose()? {
                    Some(items) if fits(&items) => self.put(value, items),
                    _ => {
                        let shape = self.register(value).read_own(view::Reading::Serialize)?;
                        self.jump_unless(fits(&shape), target);
                    }
                }
            }
            ColdOp::JumpUnlessVariant { value, name: id, is_open, target } => {
                let payload = match self.image.linkage.mode.has_views {
                    true => view::variant(self.register(value), name(id), is_open)?,
                    false => ops::variant(self.register(value), name(id)),
                };
                match payload {
                    Some(payload) => self.put(value, payload),
                    None => self.jump_unless(false, target),
                }
            }
            ColdOp::NoMatch(value) => return Err(ops::no_match(self.read(value)).into()),
            ColdOp::Fail(index) => return Err(code.tables.failures[index as usize].clone().into()),

            ColdOp::Closure { to, function, first } => {
                let count = self.code(function).signature.captures.len() as u32;
                let captured = List::collect(self.take_all(first, count))?;
                self.put(
                    to,
                    Val::Function(Arc::new(Closure {
                        program: self.image.id,
                        function: function.0,
                        captured,
                    })),
                );
            }
            ColdOp::HasData { to, name: id } => {
                if self.refuses_data {
                    return Err(self.undefined(name(id)).into());
                }
                self.put(to, Val::Bool(self.data(name(id))?.is_some()))
            }
            ColdOp::Has { to, of } => {
                let has = ops::has(&self.take(of), &self.take(of + 1))?;
                self.put(to, Val::Bool(has))
            }
            ColdOp::IsFunction { to, value } => {
                self.put(to, Val::Bool(matches!(self.read(value), Val::Function(_))))
            }
            ColdOp::CallValue { to, first, arguments, print } => {
                if self.fuel < 0 {
                    self.check_before_call()?;
                }
                let given = &code.tables.arguments[arguments as usize];
                let function = self.take(first);
                let args = given
                    .iter()
                    .map(|given| given.as_deref())
                    .zip(self.take_all(first + 1, given.len() as u32))
                    .collect();
                self.enter_value(&function, args, first, to, print)?;
            }
            ColdOp::Host { to, name: id, first, count } => {
                let args: Vec<_> = self.take_all(first, count).collect();
                if self.failures > 0 {
                    return Err(Fault(None));
                }
                let result = self
                    .call_host(name(id), &args)
                    .unwrap_or_else(|| Err(self.no_command(name(id)).into()))?;
                self.put(to, result);
                self.offer_turn()?;
            }
            ColdOp::BuiltinOnViews { to, builtin, first } => {
                let builtin = code.tables.builtins[builtin as usize];
                let args = &mut self.registers[(self.frame.base + first) as usize..]
                    [..builtin.params.len()];
                let result = builtin.run_on_views(args)?;
                args.iter_mut().for_each(|arg| set(arg, Val::None));
                self.put(to, result);
                self.fuel -= 8;
            }
            ColdOp::HasOwnMethod { to, receiver, name: id } => {
                self.put(to, Val::Bool(views::has_own_method(self.read(receiver), name(id))?))
            }
            ColdOp::Method { to, name: id, first, count } => {
                let mut args: Vec<_> = self.take_all(first, count).collect();
                self.fuel -= 16;
                self.note_in_use();
                self.put(to, views::call_method(name(id), &mut args)?);
            }
            ColdOp::MarkPath(value) => *self.register(value) = view::path(self.take(value))?,
            ColdOp::Unevaluated { to, node, name: id, has_args } => {
                let found = if has_args { None } else { self.data(name(id))? };
                self.put(to, found.unwrap_or(Val::Command(node.0)));
            }
            ColdOp::Pieces(text) => {
                let value = self.take(text);
                self.put(text, List::collect(value.pieces())?.into());
            }
            ColdOp::Deferred { place, name, value, first } => {
                self.deferred(&code.tables.deferred[place as usize], name, value, first)?
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn escape_each(
        &mut self,
        items: &Val<'a>,
        before: &Literal,
        after: &Literal,
        escaper: Escaper,
    ) -> Outcome<()> {
        const AT_ONCE: usize = super::STEPS_BETWEEN_CHECKS as usize / 4;
        let mut write = |items: &[Val<'_>]| {
            let out = &mut self.sink.buffer;
            for item in items {
                out.push_literal(before);
                views::escape(escaper, item, out)?;
                out.push_literal(after);
            }
            self.fuel -= 2 * items.len() as i64;
            if self.fuel < 0 { self.checkpoint() } else { Ok(()) }
        };
        match items.as_slice() {
            Some(items) => items.chunks(AT_ONCE).try_for_each(write),
            None if let Val::View(list) = *items => {
                let (mut item, mut index) = (Val::None, 0);
                while list.item_into(index, &mut item) {
                    write(std::slice::from_ref(&item))?;
                    index += 1;
                }
                Ok(())
            }
            None => items.items()?.try_for_each(|item| write(&[item])),
        }
    }

    pub(super) fn put(&mut self, to: Register, value: Val<'a>) {
        set(self.register(to), value);
    }

    fn jump_unless(&mut self, holds: bool, target: u32) {
        if !holds {
            self.frame.next = target;
        }
    }

    fn data(&self, name: &str) -> Outcome<Option<Val<'a>>> {
        let data: &'a Val<'a> = self.root;
        Ok(data.borrowed().field(name)?.or_else(|| self.run.host.global(name)))
    }

    /// A name that is not a field of the data as it lies in memory.
    #[inline(never)]
    pub(super) fn absent_data(
        &mut self,
        to: Register,
        name: u32,
        lenient: bool,
    ) -> Result<(), Fault> {
        let code: &'a Code = self.frame.code;
        let name = &code.names[name as usize];
        let takes_nothing =
            || self.run.host.commands().shape(name).is_some_and(|shape| shape.least == 0);
        let value = match self.data(name)? {
            Some(value) => value,
            None if takes_nothing() => self.call_host(name, &[]).transpose()?.unwrap_or_default(),
            None if self.root.is_own() && &**name == "self" => self.root.clone(),
            None if lenient && !self.refuses_data && !self.root.is_own() => Val::None,
            None => return Err(self.undefined(name).into()),
        };
        self.put(to, value);
        self.offer_turn()
    }

    fn print_line(&mut self, first: Register, count: u32) -> Outcome<()> {
        let mut line = crate::output::Buffer::default();
        for (index, value) in self.take_all(first, count).enumerate() {
            line.push_str(if index > 0 { " " } else { "" });
            Escaper::None.write_str(&value.to_text()?, &mut line)?;
        }
        line.push_str("\n");
        self.fuel -= 64;
        self.print_to_console(line.as_str())
    }
}

pub(super) fn is_not_given(value: &Val<'_>) -> bool {
    matches!((value, NOT_GIVEN), (Val::Command(node), Val::Command(unset)) if *node == unset)
}

fn map_of<'a>(mut keys_and_values: impl Iterator<Item = Val<'a>>) -> Outcome<Val<'a>> {
    let mut map = Map::default();
    while let (Some(key), Some(value)) = (keys_and_values.next(), keys_and_values.next()) {
        map.insert(key, value)?;
    }
    Ok(map.into())
}

fn finish_each<'a>(each: Each, items: &Val<'a>, results: Val<'a>) -> Outcome<Val<'a>> {
    let each_result = results.as_slice().unwrap_or_default();
    match each {
        Each::Filter => lists::filter(items, each_result),
        Each::SortBy => lists::sort_by(items, each_result),
        Each::GroupBy => groups::group_by(items, &results),
        Each::Map | Each::Any | Each::All => Ok(results),
    }
}
