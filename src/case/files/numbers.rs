//! Binary numbers of any width and byte order.

#[derive(Debug, Clone, Copy)]
pub struct Element {
    /// As NumPy has it: `f`, `i`, `u` or `b`.
    pub kind: char,
    pub bytes: usize,
    pub is_big_endian: bool,
}

impl Element {
    pub fn is_known(self) -> bool {
        matches!((self.kind, self.bytes), ('f', 4 | 8) | ('i' | 'u' | 'b', 1 | 2 | 4 | 8))
    }

    pub fn decode(self, bytes: &[u8]) -> Vec<f64> {
        let one = |bytes: &[u8]| {
            let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            let word = if self.is_big_endian {
                bytes.iter().fold(0, push)
            } else {
                bytes.iter().rev().fold(0, push)
            };
            let spare = 64 - 8 * self.bytes;
            match (self.kind, self.bytes) {
                ('f', 4) => f32::from_bits(word as u32).into(),
                ('f', _) => f64::from_bits(word),
                ('i', _) => ((word << spare) as i64 >> spare) as f64,
                _ => word as f64,
            }
        };
        bytes.chunks_exact(self.bytes).map(one).collect()
    }
}
