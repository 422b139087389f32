//! The direct children of each part of a program, in the order of evaluation.

use super::{Body, Expr, ExprKind, Pattern, PatternKind, Stmt, Var, VariantFields};

/// Writes the walk once for shared references and once for unique ones.
macro_rules! walk {
    ($Child:ident, $children:ident, $vars:ident $(, $mut:tt)?) => {
        pub enum $Child<'p> {
            Expr(&'p $($mut)? Expr),
            Stmts(&'p $($mut)? Vec<Stmt>),
            /// A variable that is bound here.
            Binds(&'p $($mut)? Var),
        }

        impl Body {
            pub fn $children<'p>(&'p $($mut)? self, visit: &mut dyn FnMut($Child<'p>)) {
                match self {
                    Body::Text(stmts) => visit($Child::Stmts(stmts)),
                    Body::Value(value) => visit($Child::Expr(value)),
                }
            }
        }

        impl Stmt {
            pub fn $children<'p>(&'p $($mut)? self, visit: &mut dyn FnMut($Child<'p>)) {
                match self {
                    Stmt::Text(..) | Stmt::SetPlace(_) | Stmt::Indent(..) | Stmt::TrimIndent => {}
                    Stmt::Print(value, _) => visit($Child::Expr(value)),
                    Stmt::Let(pattern, value) => {
                        visit($Child::Expr(value));
                        pattern.$vars(&mut |var| visit($Child::Binds(var)));
                    }
                    Stmt::If(arms, otherwise) => {
                        walk!(@arms arms, Stmts, visit, $Child, $vars $(, $mut)?);
                        visit($Child::Stmts(otherwise));
                    }
                    Stmt::For(each) => walk!(@for each, Stmts, visit, $Child, $vars $(, $mut)?),
                    Stmt::Call { args, .. } => {
                        args.into_iter().flatten().for_each(|arg| visit($Child::Expr(arg)));
                    }
                    Stmt::Tentative { prefix, body } => {
                        visit($Child::Stmts(prefix));
                        visit($Child::Stmts(body));
                    }
                    Stmt::Mark(var) => visit($Child::Binds(var)),
                    Stmt::Lines(lines) => {
                        for super::Line { body, rest_if, .. } in lines {
                            visit($Child::Stmts(body));
                            rest_if.into_iter().for_each(|test| visit($Child::Expr(test)));
                        }
                    }
                }
            }
        }

        impl Expr {
            pub fn $children<'p>(&'p $($mut)? self, visit: &mut dyn FnMut($Child<'p>)) {
                use ExprKind as E;
                let mut expr = |child| visit($Child::Expr(child));
                match & $($mut)? self.kind {
                    E::Const(_) | E::Var(_) | E::Data { .. } | E::PrintedSince(_) | E::Function(_)
                    | E::IsFunction(_) | E::Fail(_) | E::Unevaluated { .. } | E::Break
                    | E::Continue => {}
                    E::Field { of: only, .. } | E::Unary(_, only) | E::Indented(only, _)
                    | E::NoMatch(only) | E::Repeat(only) | E::Return(only) | E::Quiet(only)
                    | E::Defined(only) => {
                        expr(& $($mut)? **only);
                    }
                    E::Index { of: left, index: right, .. } | E::SameText(left, right) => {
                        expr(& $($mut)? **left);
                        expr(& $($mut)? **right);
                    }
                    E::Chain(first, rest) => {
                        expr(& $($mut)? **first);
                        rest.into_iter().for_each(|(_, _, operand)| expr(operand));
                    }
                    E::List(all) | E::Tuple(all) | E::Block(all) | E::Builtin(_, all)
                    | E::Host { args: all, .. } | E::Deferred { args: all, .. } | E::PrintLine(all) => {
                        all.into_iter().for_each(expr);
                    }
                    E::Map(entries) => {
                        entries.into_iter().flat_map(|(key, value)| [key, value]).for_each(expr);
                    }
                    E::Call(_, args) => args.into_iter().flatten().for_each(expr),
                    E::CallValue(callee, args) => {
                        expr(& $($mut)? **callee);
                        args.into_iter().for_each(|arg| expr(& $($mut)? arg.value));
                    }
                    E::Assign { path, value, .. } => {
                        path.into_iter().for_each(&mut expr);
                        expr(& $($mut)? **value);
                    }
                    E::If(arms, otherwise) => {
                        walk!(@arms arms, Expr, visit, $Child, $vars $(, $mut)?);
                        visit($Child::Expr(otherwise));
                    }
                    E::Let(pattern, value) => {
                        visit($Child::Expr(value));
                        pattern.$vars(&mut |var| visit($Child::Binds(var)));
                    }
                    E::Each { items, item, body, .. }
                    | E::Try { body: items, error: item, handler: body } => {
                        visit($Child::Expr(items));
                        item.$vars(&mut |var| visit($Child::Binds(var)));
                        visit($Child::Expr(body));
                    }
                    E::Capture(stmts) => visit($Child::Stmts(stmts)),
                    E::For(each) => walk!(@for each, Expr, visit, $Child, $vars $(, $mut)?),
                }
            }
        }

        impl Pattern {
            /// Visits the variables that this binds; those of an `Or` once for each side.
            pub fn $vars<'p>(&'p $($mut)? self, visit: &mut dyn FnMut(&'p $($mut)? Var)) {
                match & $($mut)? self.kind {
                    PatternKind::Any
                    | PatternKind::Const(_)
                    | PatternKind::Variant { fields: VariantFields::Unit, .. } => {}
                    PatternKind::Bind(var) => visit(var),
                    PatternKind::Some(inner) => inner.$vars(visit),
                    PatternKind::Tuple(all)
                    | PatternKind::Or(all)
                    | PatternKind::Variant { fields: VariantFields::Tuple { fields: all, .. }, .. } => {
                        all.into_iter().for_each(|inner| inner.$vars(visit));
                    }
                    PatternKind::Variant { fields: VariantFields::Named(named), .. } => {
                        named.into_iter().for_each(|(_, inner)| inner.$vars(visit));
                    }
                }
            }
        }
    };
    (@arms $arms:ident, $Body:ident, $visit:ident, $Child:ident, $vars:ident $(, $mut:tt)?) => {
        for arm in $arms {
            $visit($Child::Expr(& $($mut)? arm.test.value));
            if let Some(matching) = & $($mut)? arm.test.pattern {
                let (pattern, guard) = & $($mut)? **matching;
                pattern.$vars(&mut |var| $visit($Child::Binds(var)));
                guard.into_iter().for_each(|guard| $visit($Child::Expr(guard)));
            }
            $visit($Child::$Body(& $($mut)? arm.body));
        }
    };
    (@for $each:ident, $Body:ident, $visit:ident, $Child:ident, $vars:ident $(, $mut:tt)?) => {{
        let super::Loop { pattern, items, facts, body, otherwise, own_lines, until } =
            & $($mut)? **$each;
        $visit($Child::Expr(items));
        pattern.$vars(&mut |var| $visit($Child::Binds(var)));
        let facts = [& $($mut)? facts.index, & $($mut)? facts.last];
        facts.into_iter().flatten().for_each(|var| $visit($Child::Binds(var)));
        own_lines.into_iter().for_each(|separator| $visit($Child::Stmts(separator)));
        $visit($Child::$Body(body));
        until.into_iter().for_each(|test| $visit($Child::Expr(test)));
        otherwise.into_iter().for_each(|otherwise| $visit($Child::$Body(otherwise)));
    }};
}

walk!(Child, children, vars);
walk!(ChildMut, children_mut, vars_mut, mut);
