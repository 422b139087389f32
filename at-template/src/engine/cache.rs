//! A map that only grows, so that reading it needs no lock and no reference count.

use std::sync::OnceLock;

/// A trie over the bits of a hash. Threads that race to add a key both get the first one's value.
pub(super) struct Cache<K, V>(OnceLock<Box<Node<K, V>>>);

struct Node<K, V> {
    hash: u64,
    key: K,
    value: V,
    children: [Cache<K, V>; 4],
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(OnceLock::new())
    }
}

impl<K, V> Cache<K, V> {
    #[inline]
    pub fn get(&self, hash: u64, is_key: impl Fn(&K) -> bool) -> Option<&V> {
        let (mut node, mut path) = (self.0.get()?, hash);
        while node.hash != hash || !is_key(&node.key) {
            path = path.rotate_left(2);
            node = node.children[path as usize % 4].0.get()?;
        }
        Some(&node.value)
    }

    pub fn insert(&self, hash: u64, key: K, value: V) -> &V
    where
        K: PartialEq,
    {
        let (mut slot, mut path) = (self, hash);
        let mut new = Box::new(Node { hash, key, value, children: Default::default() });
        loop {
            let refused = slot.0.set(new);
            let node = slot.0.wait();
            match refused {
                Err(back) if back.key != node.key => new = back,
                _ => return &node.value,
            }
            path = path.rotate_left(2);
            slot = &node.children[path as usize % 4];
        }
    }
}

/// Only the names of templates that exist are kept, so a stranger cannot pick keys that collide.
#[inline]
pub(super) fn hash(name: &str) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let (words, rest) = name.as_bytes().as_chunks::<8>();
    let last = match name.as_bytes().last_chunk() {
        Some(&overlapping) => u64::from_le_bytes(overlapping),
        None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    mix(
        words.iter().fold(name.len() as u64, |hash, word| mix(hash, u64::from_le_bytes(*word))),
        last,
    )
}

#[cfg(test)]
mod tests {
    use super::{Cache, hash};

    #[test]
    fn keeps_the_first_value_of_each_key_even_when_hashes_collide() {
        let cache = Cache::default();
        let hash_of = |key: usize| hash(&format!("page-{}.html", key / 2));
        for key in 0..500 {
            assert_eq!(*cache.insert(hash_of(key), key, key * 2), key * 2);
            assert_eq!(*cache.insert(hash_of(key), key, 1), key * 2);
        }
        for key in 0..600 {
            let found = cache.get(hash_of(key), |other| *other == key).copied();
            assert_eq!(found, (key < 500).then_some(key * 2));
        }
    }
}
