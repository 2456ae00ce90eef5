//! Dotted keys: `time.step`, and list items by position or name, `interferer.0.sjr`, `jammer.rogue.eirp`.

use super::{Entry, Node, Value};
use crate::input::problem::{Place, Problem};
use crate::input::spelling::{folded, suggestion};

/// No real key is a quarter as deep.
const MAX_DEPTH: usize = 32;

/// The steps of a key. `station[0]` and `station."a"` are `station.0` and `station.a`.
pub fn segments(key: &str) -> Vec<&str> {
    key.split(['.', '['])
        .map(|segment| segment.trim_matches([']', '"', '\'', ' ']))
        .collect()
}

fn name_of(item: &Node) -> Option<&str> {
    item.get("name")?.text()
}

/// The item that the path starts with, and how many segments say so: a name may hold dots.
fn select(items: &[Node], path: &[&str]) -> Option<(usize, usize)> {
    let by_position = path[0]
        .parse()
        .ok()
        .filter(|position| *position < items.len());
    let by_name = |spelling: fn(&str) -> String| {
        (1..=path.len()).rev().find_map(|taken| {
            let name = Some(spelling(&path[..taken].join(".")));
            Some((
                items
                    .iter()
                    .position(|item| name_of(item).map(spelling) == name)?,
                taken,
            ))
        })
    };
    by_position
        .map(|position| (position, 1))
        .or_else(|| by_name(str::to_owned))
        .or_else(|| by_name(folded))
}

/// One step down: the child's position, or `None` to stay, and the rest of the path.
fn step<'a, 'b>(node: &Node, path: &'a [&'b str]) -> Option<(Option<usize>, &'a [&'b str])> {
    match &node.value {
        Value::List(items) => match (select(items, path), &items[..]) {
            (Some((position, taken)), _) => Some((Some(position), &path[taken..])),
            // The only item of a list need not be named.
            (None, [only]) if only.position(path[0]).is_some() => Some((Some(0), path)),
            _ => None,
        },
        _ => match node.position(path[0]) {
            Some(position) => Some((Some(position), &path[1..])),
            // A single table or value may stand for a list of one.
            None => {
                select(std::slice::from_ref(node), path).map(|(_, taken)| (None, &path[taken..]))
            }
        },
    }
}

/// The positions that lead as far along the path as the tree goes, and the rest of the path.
fn walk<'a, 'b, 'n>(
    mut node: &'n Node,
    mut path: &'a [&'b str],
) -> (&'n Node, Vec<usize>, &'a [&'b str]) {
    let mut positions = Vec::new();
    while !path.is_empty()
        && let Some((position, rest)) = step(node, path)
    {
        node = position
            .and_then(|position| node.child(position))
            .unwrap_or(node);
        positions.extend(position);
        path = rest;
    }
    (node, positions, path)
}

/// The deepest node on the way to a key, and whether it is the key's own.
pub fn follow<'a>(root: &'a Node, key: &str) -> (&'a Node, bool) {
    let path = segments(key);
    let (node, _, rest) = walk(root, &path[..path.len().min(MAX_DEPTH)]);
    (node, rest.is_empty())
}

/// Replaces, adds or removes the value at a key, and makes the tables on the way to it.
pub fn set(root: &mut Node, key: &str, at: &Place, new: Option<Node>) -> Result<(), Problem> {
    let mut path = segments(key);
    if path.len() > MAX_DEPTH || path.contains(&"") {
        return Err(Problem::error(format!("`{key}` is not a key"))
            .fix("write it like time.step or station.0.latitude"));
    }
    // Under [sweep], the rest of the path is itself a key.
    let swept = path[1..].join(".");
    if folded(path[0]) == "sweep" && path.len() > 1 {
        path = vec!["sweep", &swept];
    }
    let (_, positions, rest) = walk(root, &path);
    let Some(new) = new else {
        let (Some((last, parents)), []) = (positions.split_last(), rest) else {
            return Err(Problem::error(format!("there is no `{key}` to take out")));
        };
        root.descend(parents).remove(*last);
        return Ok(());
    };
    let node = root.descend(&positions);
    let parent = path[..path.len() - rest.len()].join(".");
    let Some((first, below)) = rest.split_first() else {
        *node = new;
        return Ok(());
    };
    match &mut node.value {
        Value::Table(entries) => entries.push(entry(first, at, nest(below, at, new))),
        Value::List(items) if first.parse() == Ok(items.len()) => items.push(nest(below, at, new)),
        Value::List(items) => match &mut items[..] {
            [
                Node {
                    value: Value::Table(entries),
                    ..
                },
            ] if below.is_empty() && first.parse::<u64>().is_err() => {
                entries.push(entry(first, at, new));
            }
            _ => return Err(no_item(&parent, first, items)),
        },
        // A file's path is short for a table that holds it.
        Value::Text(_) if folded(&parent).ends_with("file") => {
            let mut entries = vec![entry(first, at, nest(below, at, new))];
            if folded(first) != "path" {
                entries.push(entry("path", &node.at.clone(), node.clone()));
            }
            node.value = Value::Table(entries);
        }
        _ => {
            let error = Problem::error(format!(
                "`{parent}` is a single value, so it has no `{first}`"
            ));
            return Err(error.fix(format!("replace all of it: {parent}={{ {first} = ... }}")));
        }
    }
    Ok(())
}

fn no_item(list: &str, wanted: &str, items: &[Node]) -> Problem {
    let positions: Vec<String> = (0..items.len())
        .map(|position| position.to_string())
        .collect();
    let names = items
        .iter()
        .zip(&positions)
        .map(|(item, position)| name_of(item).unwrap_or(position));
    Problem::error(format!(
        "there is no {list} `{wanted}`: an item goes by its name, or by its position from 0"
    ))
    .fix(suggestion(wanted, names))
}

fn entry(key: &str, at: &Place, node: Node) -> Entry {
    Entry {
        key: key.into(),
        at: at.clone(),
        node,
    }
}

/// Wraps a value in the tables and lists that a path names.
fn nest(path: &[&str], at: &Place, node: Node) -> Node {
    path.iter().rev().fold(node, |inner, &segment| {
        let value = if segment == "0" {
            Value::List(vec![inner])
        } else {
            Value::Table(vec![entry(segment, at, inner)])
        };
        Node::new(value, at.clone())
    })
}
