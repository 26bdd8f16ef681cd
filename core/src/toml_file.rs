//! Reading a TOML file into a type, with the line of any mistake.
//!
//! `toml` parses. Its own deserializer is not used, because it compiles every type's reader four times over.

use std::fmt::Display;

use serde::de::value::MapAccessDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, Error as _, Expected, IntoDeserializer, MapAccess, SeqAccess,
    Unexpected, Visitor,
};
use toml::de::{DeInteger, DeTable, DeValue};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct Mistake {
    pub line: usize,
    pub cause: String,
}

pub fn read<T: DeserializeOwned>(source: &str) -> Result<T, Mistake> {
    from_table(parse(source)?).map_err(|misfit| misfit.in_source(source))
}

pub(crate) fn parse(source: &str) -> Result<DeTable<'_>, Mistake> {
    let parsed = DeTable::parse(source).map_err(|error| {
        Misfit { offset: error.span().map(|span| span.start), cause: error.message().into() }.in_source(source)
    })?;
    Ok(parsed.into_inner())
}

pub(crate) fn from_table<T: DeserializeOwned>(table: DeTable) -> Result<T, Misfit> {
    T::deserialize(Node { offset: 0, content: Content::Value(&DeValue::Table(table)) })
}

/// A value that is not what its type wants, and where it starts.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct Misfit {
    offset: Option<usize>,
    pub cause: String,
}

impl Misfit {
    fn in_source(self, source: &str) -> Mistake {
        let before = self.offset.and_then(|offset| source.get(..offset)).unwrap_or_default();
        Mistake { line: before.matches('\n').count() + 1, cause: self.cause }
    }
}

impl serde::de::Error for Misfit {
    fn custom<T: Display>(cause: T) -> Misfit {
        Misfit { offset: None, cause: cause.to_string() }
    }
}

#[derive(Clone, Copy)]
enum Content<'a> {
    Key(&'a str),
    Value(&'a DeValue<'a>),
}

#[derive(Clone, Copy)]
struct Node<'a> {
    offset: usize,
    content: Content<'a>,
}

impl<'a> Node<'a> {
    fn of(value: &'a toml::Spanned<DeValue<'a>>) -> Node<'a> {
        Node { offset: value.span().start, content: Content::Value(value.get_ref()) }
    }

    fn text(self) -> Option<&'a str> {
        match self.content {
            Content::Key(key) => Some(key),
            Content::Value(value) => value.as_str(),
        }
    }

    /// An array's items, or a table's keys and values by turns.
    fn children(self) -> Children<'a> {
        let nodes: Vec<Node> = match self.content {
            Content::Value(DeValue::Array(items)) => items.iter().map(Node::of).collect(),
            Content::Value(DeValue::Table(table)) => table
                .iter()
                .flat_map(|(key, value)| {
                    [Node { offset: key.span().start, content: Content::Key(key.get_ref()) }, Node::of(value)]
                })
                .collect(),
            _ => Vec::new(),
        };
        Children(nodes.into_iter())
    }

    fn entries(self) -> Option<Children<'a>> {
        matches!(self.content, Content::Value(DeValue::Table(_))).then(|| self.children())
    }

    /// The innermost place is the one to name.
    fn place(self, misfit: Misfit) -> Misfit {
        Misfit { offset: misfit.offset.or(Some(self.offset)), ..misfit }
    }

    fn is_not(self, wanted: &dyn Expected) -> Misfit {
        let found = match self.content {
            Content::Key(_) => "string",
            Content::Value(value) => value.type_str(),
        };
        Misfit::invalid_type(Unexpected::Other(found), wanted)
    }
}

fn integer(written: &DeInteger) -> Result<i64, Misfit> {
    i64::from_str_radix(written.as_str(), written.radix()).map_err(Misfit::custom)
}

struct Children<'a>(std::vec::IntoIter<Node<'a>>);

impl<'a> SeqAccess<'a> for Children<'a> {
    type Error = Misfit;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Misfit> {
        if self.0.len() == 0 { Ok(None) } else { self.next_value_seed(seed).map(Some) }
    }
}

impl<'a> MapAccess<'a> for Children<'a> {
    type Error = Misfit;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Misfit> {
        self.next_element_seed(seed)
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, Misfit> {
        let node = self.0.next().ok_or_else(|| Misfit::custom("a value is missing"))?;
        seed.deserialize(node).map_err(|misfit| node.place(misfit))
    }
}

impl<'a> Deserializer<'a> for Node<'a> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.content {
            Content::Key(_) | Content::Value(DeValue::String(_)) => self.deserialize_str(visitor),
            Content::Value(DeValue::Table(_)) => self.deserialize_map(visitor),
            Content::Value(DeValue::Array(_)) => visitor.visit_seq(self.children()),
            Content::Value(DeValue::Boolean(truth)) => visitor.visit_bool(*truth),
            Content::Value(DeValue::Integer(written)) => integer(written).and_then(|number| visitor.visit_i64(number)),
            Content::Value(DeValue::Float(_) | DeValue::Datetime(_)) => Err(self.is_not(&visitor)),
        }
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let text = self.text().ok_or_else(|| self.is_not(&visitor))?;
        visitor.visit_str(text)
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        self.deserialize_str(visitor)
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        let entries = self.entries().ok_or_else(|| self.is_not(&visitor))?;
        visitor.visit_map(entries)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Misfit> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Misfit> {
        match (self.text(), self.entries()) {
            (Some(name), _) => visitor.visit_enum(name.into_deserializer()),
            (_, Some(entries)) => visitor.visit_enum(MapAccessDeserializer::new(entries)),
            _ => Err(self.is_not(&visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Result<V::Value, Misfit> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char bytes byte_buf unit unit_struct seq tuple tuple_struct ignored_any
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::profile::{BUILT_IN, Definition};

    #[test]
    fn it_reads_what_tomls_own_deserializer_reads() {
        for (id, file) in BUILT_IN {
            assert_eq!(read::<Definition>(file).unwrap(), toml::from_str::<Definition>(file).unwrap(), "{id}");
        }
    }

    #[test]
    fn a_mistake_is_on_the_line_of_the_innermost_value() {
        for (source, line, cause) in [
            ("id = 'a'\nname = 3", 2, "expected a string"),
            ("id = 'a'\nname = 2026-01-05", 2, "datetime"),
            ("order = [\n'a',\ntrue,\n]", 3, "boolean"),
            ("\nharvest = 'yes'", 2, "expected struct Harvest"),
            ("[[field]]\nid = 'a'\n[[field.marc]]\nprefix = 'x'", 3, "missing field `tag`"),
            ("[[field]]\n[[field.marc]]\ntag = '500'\nwhen = 'never'", 4, "Condition"),
            ("id = 'a'\nid = 'b'", 2, "duplicate key"),
        ] {
            let mistake = read::<Definition>(source).unwrap_err();
            assert!(mistake.line == line && mistake.cause.contains(cause), "{source}: {mistake}");
        }
    }
}
