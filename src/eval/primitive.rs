//! The operations that cannot be written in `.lac`.

use crate::core::{Global, Operator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    Error,
    Mod,
    ToFloat,
    Round,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatLess,
    ShowInt,
    ShowFloat,
    ShowSymbol,
    TextLength,
    TextEqual,
    SymbolEqual,
    /// These serve both sets and maps, as their flag says.
    Insert(Tree),
    Delete(Tree),
    Lookup(Tree),
    ToList(Tree),
    /// A literal, from the list of its items.
    FromList(Tree),
    Union,
    /// For a long list literal, which is built from its start.
    Reverse,
    /// `#value`
    Plain,
    /// `%+` and the like.
    Singleton(Operator),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tree {
    Set,
    Map,
}

impl Primitive {
    /// What a `val` of the prelude stands for.
    pub fn named(name: &str) -> Option<Primitive> {
        Some(match name {
            "error" => Primitive::Error,
            "mod" => Primitive::Mod,
            "toFloat" => Primitive::ToFloat,
            "round" => Primitive::Round,
            "floatAdd" => Primitive::FloatAdd,
            "floatSubtract" => Primitive::FloatSubtract,
            "floatMultiply" => Primitive::FloatMultiply,
            "floatDivide" => Primitive::FloatDivide,
            "floatLess" => Primitive::FloatLess,
            "showInt" => Primitive::ShowInt,
            "showFloat" => Primitive::ShowFloat,
            "showSymbol" => Primitive::ShowSymbol,
            "textLength" => Primitive::TextLength,
            "textEqual" => Primitive::TextEqual,
            "symbolEqual" => Primitive::SymbolEqual,
            "setInsert" => Primitive::Insert(Tree::Set),
            "setDelete" => Primitive::Delete(Tree::Set),
            "setMember" => Primitive::Lookup(Tree::Set),
            "setUnion" => Primitive::Union,
            "setToList" => Primitive::ToList(Tree::Set),
            "mapInsert" => Primitive::Insert(Tree::Map),
            "mapDelete" => Primitive::Delete(Tree::Map),
            "mapLookup" => Primitive::Lookup(Tree::Map),
            "mapToList" => Primitive::ToList(Tree::Map),
            _ => return None,
        })
    }

    pub fn built_in(global: Global) -> Option<Primitive> {
        Some(Primitive::Singleton(match global {
            Global::SINGLETON_ADD => Operator::Add,
            Global::SINGLETON_SUBTRACT => Operator::Subtract,
            Global::SINGLETON_LESS => Operator::Less,
            Global::SINGLETON_LESS_EQUAL => Operator::LessEqual,
            Global::SINGLETON_EQUAL => Operator::Equal,
            _ => return None,
        }))
    }

    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Error | ToFloat | Round | ShowInt | ShowFloat | ShowSymbol | TextLength => 1,
            ToList(_) | FromList(_) | Reverse | Plain => 1,
            Insert(Tree::Map) => 3,
            Mod | FloatAdd | FloatSubtract | FloatMultiply | FloatDivide | FloatLess => 2,
            TextEqual | SymbolEqual | Insert(Tree::Set) | Delete(_) | Lookup(_) | Union | Singleton(_) => 2,
        }
    }
}
