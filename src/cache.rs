//! A map that the documents of a batch share, and that never outgrows its budget.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// Locks a mutex whose value stays valid if a holder panics.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file's bytes as a key. Every document of a batch looks its fonts and images up, so only a sample is hashed.
#[derive(Clone)]
pub struct FileKey(pub Arc<[u8]>);

impl PartialEq for FileKey {
    fn eq(&self, other: &FileKey) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Eq for FileKey {}

impl Hash for FileKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_sample(&self.0, state);
    }
}

pub fn hash_sample(bytes: &[u8], state: &mut impl Hasher) {
    const PIECE: usize = 256;
    const MOST_PIECES: usize = 64;
    state.write_usize(bytes.len());
    bytes.rchunks(PIECE).step_by(bytes.len() / (PIECE * MOST_PIECES) + 1).for_each(|piece| state.write(piece));
}

/// Remembers the results of a pure function. When full it starts afresh, which changes no result.
pub struct Cache<K, V> {
    budget: usize,
    /// The entries, and the sum of their costs.
    state: Mutex<(FxHashMap<K, V>, usize)>,
}

impl<K: Hash + Eq, V: Clone> Cache<K, V> {
    pub fn new(budget: usize) -> Self {
        Cache { budget, state: Mutex::new((FxHashMap::default(), 0)) }
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: std::borrow::Borrow<Q>,
    {
        lock(&self.state).0.get(key).cloned()
    }

    /// The value for `key`. `make` gives it with its cost, and runs outside the lock.
    pub fn get_or_make(&self, key: K, make: impl FnOnce(&K) -> (V, usize)) -> V {
        let Ok(value) = self.get_or_try(key, |key| Ok::<_, Infallible>(make(key)));
        value
    }

    /// As [`Cache::get_or_make`]. A failure is not remembered.
    pub fn get_or_try<E>(&self, key: K, make: impl FnOnce(&K) -> Result<(V, usize), E>) -> Result<V, E> {
        if let Some(value) = lock(&self.state).0.get(&key) {
            return Ok(value.clone());
        }
        let (value, cost) = make(&key)?;
        let (entries, spent) = &mut *lock(&self.state);
        if spent.saturating_add(cost) > self.budget {
            entries.clear();
            *spent = 0;
        }
        *spent += cost;
        Ok(entries.entry(key).or_insert(value).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_kept_until_the_budget_is_spent() {
        let cache = Cache::new(2);
        assert_eq!(cache.get_or_make('a', |_| (1, 2)), 1);
        assert_eq!(cache.get_or_make('a', |_| (2, 2)), 1);
        cache.get_or_make('b', |_| (3, 1));
        assert_eq!(cache.get_or_make('a', |_| (4, 1)), 4);
    }
}
