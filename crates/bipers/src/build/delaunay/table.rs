//! A hash table for the neighbourhood of one point, which is emptied millions of times.

use std::hint::select_unpredictable;

#[derive(Clone, Copy, Default)]
struct Slot {
    key: u64,
    value: u32,
    /// The slot is empty unless this is the table's own.
    round: u32,
}

/// Unlike the standard map it is emptied in constant time, and does not branch on whether a key is
/// new, which no processor can predict here.
#[derive(Clone, Default)]
pub(super) struct Table {
    slots: Vec<Slot>,
    /// The logarithm of the number of slots in use.
    bits: u32,
    round: u32,
}

impl Table {
    /// Empties the table, which will take fewer keys than `slots`, and is quick with far fewer.
    #[inline]
    pub fn reset(&mut self, slots: usize) {
        self.bits = (slots | 1).ilog2() + 1;
        self.round += 1;
        if self.slots.len() < 1 << self.bits {
            self.slots.resize(1 << self.bits, Slot::default());
        }
    }

    /// The value of `key`, which is `value` if it had none.
    #[inline(always)]
    pub fn get_or_insert(&mut self, key: u64, value: u32) -> u32 {
        let mut place = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - self.bits)) as usize;
        loop {
            let slot = &mut self.slots[place];
            let is_empty = slot.round != self.round;
            if select_unpredictable(is_empty, key, slot.key) == key {
                let value = select_unpredictable(is_empty, value, slot.value);
                *slot = Slot { key, value, round: self.round };
                return value;
            }
            place = (place + 1) & ((1 << self.bits) - 1);
        }
    }
}
