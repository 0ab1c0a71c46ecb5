//! Skips runs of bytes a block at a time: the insides of strings, comments and identifiers.
//!
//! SSE2 and NEON are the only `unsafe` code of the project. The feature `forbid-unsafe` leaves them
//! out, and SWAR (several bytes in one integer), which serves other targets, takes their place.
//! The file needs nothing else of the crate, so that `.ci/neon` can compile and test it alone.

/// Inclusive ranges of ASCII bytes.
pub type Ranges<const N: usize> = [(u8, u8); N];

/// The first offset from `at` whose byte is in none of the ranges, or the end of `bytes`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip_while<const N: usize>(bytes: &[u8], at: usize, ranges: &Ranges<N>) -> usize {
    skip(bytes, at, ranges, false, best::first_stop)
}

/// The first offset from `at` whose byte is in one of the ranges, or the end of `bytes`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip_until<const N: usize>(bytes: &[u8], at: usize, ranges: &Ranges<N>) -> usize {
    skip(bytes, at, ranges, true, best::first_stop)
}

/// The bytes from `at`, if there are enough.
#[inline(always)]
pub fn block_at<const BLOCK: usize>(bytes: &[u8], at: usize) -> Option<&[u8; BLOCK]> {
    // No offset is anywhere near `usize::MAX`, and if one were, the range would be refused.
    bytes.get(at..at.wrapping_add(BLOCK))?.first_chunk()
}

#[inline(always)]
fn skip<const N: usize, const BLOCK: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: &Ranges<N>,
    stops_inside: bool,
    first_stop: impl Fn(&[u8; BLOCK], &Ranges<N>, bool) -> Option<usize>,
) -> usize {
    while let Some(block) = block_at(bytes, at) {
        if let Some(offset) = first_stop(block, ranges, stops_inside) {
            return at + offset;
        }
        at += BLOCK;
    }
    skip_bytewise(bytes, at, ranges, stops_inside)
}

#[cold]
#[inline(never)]
fn skip_bytewise(bytes: &[u8], at: usize, ranges: &[(u8, u8)], stops_inside: bool) -> usize {
    let is_inside = |byte| {
        ranges
            .iter()
            .any(|&(low, high)| low <= byte && byte <= high)
    };
    let rest = bytes.get(at..).unwrap_or_default().iter();
    at + rest
        .take_while(|&&byte| is_inside(byte) != stops_inside)
        .count()
}

#[cfg(all(
    target_arch = "x86_64",
    target_feature = "sse2",
    not(feature = "forbid-unsafe")
))]
#[allow(unsafe_code)]
mod best {
    use core::arch::x86_64::*;

    #[inline(always)]
    pub fn first_stop<const N: usize>(
        block: &[u8; 16],
        ranges: &super::Ranges<N>,
        stops_inside: bool,
    ) -> Option<usize> {
        // SAFETY: this module is compiled only where SSE2 is enabled. The one access to memory
        // reads the 16 bytes of `block`, and needs no alignment.
        let inside = unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut inside = _mm_setzero_si128();
            for &(low, high) in ranges {
                let in_range = if low == high {
                    _mm_cmpeq_epi8(bytes, _mm_set1_epi8(low as i8))
                } else {
                    // Moves the range to the top of the signed bytes, where one comparison finds it.
                    let moved = _mm_add_epi8(bytes, _mm_set1_epi8(127 - high as i8));
                    _mm_cmpgt_epi8(moved, _mm_set1_epi8(126 - (high - low) as i8))
                };
                inside = _mm_or_si128(inside, in_range);
            }
            _mm_movemask_epi8(inside) as u32
        };
        let stops = if stops_inside {
            inside
        } else {
            inside ^ 0xffff
        };
        (stops != 0).then(|| stops.trailing_zeros() as usize)
    }
}

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(feature = "forbid-unsafe")
))]
#[allow(unsafe_code)]
mod best {
    use core::arch::aarch64::*;

    #[inline(always)]
    pub fn first_stop<const N: usize>(
        block: &[u8; 16],
        ranges: &super::Ranges<N>,
        stops_inside: bool,
    ) -> Option<usize> {
        // SAFETY: this module is compiled only where NEON is enabled. The one access to memory
        // reads the 16 bytes of `block`, and needs no alignment.
        let inside = unsafe {
            let bytes = vld1q_u8(block.as_ptr());
            let mut inside = vdupq_n_u8(0);
            for &(low, high) in ranges {
                let in_range = vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low));
                inside = vorrq_u8(inside, in_range);
            }
            // NEON cannot gather one bit of each byte, but a narrowing shift gathers four.
            let nibbles = vshrn_n_u16::<4>(vreinterpretq_u16_u8(inside));
            vget_lane_u64::<0>(vreinterpret_u64_u8(nibbles))
        };
        let stops = if stops_inside { inside } else { !inside };
        (stops != 0).then(|| stops.trailing_zeros() as usize / 4)
    }
}

#[cfg(any(
    feature = "forbid-unsafe",
    not(any(
        all(target_arch = "x86_64", target_feature = "sse2"),
        all(
            target_arch = "aarch64",
            target_feature = "neon",
            target_endian = "little"
        )
    ))
))]
use swar as best;

#[allow(dead_code, reason = "beside SSE2 and NEON, only the test runs it")]
mod swar {
    #[inline(always)]
    pub fn first_stop<const N: usize>(
        block: &[u8; 8],
        ranges: &super::Ranges<N>,
        stops_inside: bool,
    ) -> Option<usize> {
        let each = |byte: u8| u64::from_le_bytes([byte; 8]);
        let bytes = u64::from_le_bytes(*block);
        // Without their top bits, bytes carry nothing into their neighbours.
        let low_bits = bytes & each(0x7f);
        let mut inside = 0;
        for &(low, high) in ranges {
            inside |= (low_bits + each(0x80 - low)) & !(low_bits + each(0x7f - high));
        }
        inside &= !bytes;
        let stops = if stops_inside { inside } else { !inside } & each(0x80);
        (stops != 0).then(|| stops.trailing_zeros() as usize / 8)
    }
}

#[cfg(test)]
mod tests {
    extern crate alloc;
    use super::*;
    use alloc::vec::Vec;

    /// Every length, every alignment and every place of the first stop, with all kinds of bytes.
    fn agrees_with_scalar_code<const N: usize>(ranges: &Ranges<N>, stops_inside: bool) {
        let is_inside = |byte: &u8| {
            ranges
                .iter()
                .any(|(low, high)| (low..=high).contains(&byte))
        };
        let (stops, others): (Vec<u8>, Vec<u8>) =
            (0..=255).partition(|byte| is_inside(byte) == stops_inside);
        let (mut stops, mut others) = (stops.into_iter().cycle(), others.into_iter().cycle());
        for (start, length) in (0..16).flat_map(|start| (0..50).map(move |n| (start, n))) {
            for run in 0..=length {
                let mut bytes: Vec<u8> = stops.by_ref().take(start).collect();
                bytes.extend(others.by_ref().take(run));
                bytes.extend(stops.by_ref().take(1).chain(0..=255).take(length - run));
                let found = [
                    skip(&bytes, start, ranges, stops_inside, best::first_stop),
                    skip(&bytes, start, ranges, stops_inside, swar::first_stop),
                    skip_bytewise(&bytes, start, ranges, stops_inside),
                ];
                assert_eq!(
                    found,
                    [start + run; 3],
                    "{ranges:?} on {bytes:?} from {start}"
                );
            }
        }
    }

    #[test]
    fn blocks_and_bytes_stop_at_the_same_place() {
        for stops_inside in [false, true] {
            agrees_with_scalar_code(&[(0, 31), (b'"', b'"'), (b'\\', b'\\')], stops_inside);
            agrees_with_scalar_code(&[(48, 57), (65, 90), (95, 95), (97, 122)], stops_inside);
            agrees_with_scalar_code(&[(0, 0), (126, 127)], stops_inside);
            agrees_with_scalar_code(&[(0, 127)], stops_inside);
        }
    }
}
