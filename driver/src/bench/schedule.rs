//! The order in which contenders take their turns on one shader.
//!
//! Whatever runs later finds the caches and the branch predictor warmer. So every contender runs once in
//! each repeat, in the rows of a Latin square: within as many repeats as there are contenders, each has
//! each place once. The square is shuffled for each shader, which balances a part of one over the corpus.

use crate::batch::shard::stable_hash;

pub struct Schedule {
    /// For each repeat, the indices of the contenders.
    orders: Vec<Vec<usize>>,
}

impl Schedule {
    /// It depends on the shader's name, and not on the thread or the machine that measures it.
    pub fn new(seed: u64, shader: &str, contenders: usize, repeats: usize) -> Schedule {
        let mut rng = fastrand::Rng::with_seed(stable_hash(seed, shader.as_bytes()));
        let mut order: Vec<usize> = (0..contenders).collect();
        let mut orders = Vec::new();
        for repeat in 0..repeats {
            if repeat % contenders == 0 {
                rng.shuffle(&mut order);
            } else {
                order.rotate_left(1);
            }
            orders.push(order.clone());
        }
        Schedule { orders }
    }

    pub fn repeats(&self) -> usize {
        self.orders.len()
    }

    /// The order of the runs that are not timed.
    pub fn warm_up(&self) -> &[usize] {
        &self.orders[0]
    }

    /// Each timed run, in order.
    pub fn turns(&self) -> impl Iterator<Item = Turn> {
        self.orders.iter().enumerate().flat_map(|(repeat, order)| {
            let turn = move |(place, &contender)| Turn { repeat, place, contender };
            order.iter().enumerate().map(turn)
        })
    }
}

#[derive(Clone, Copy)]
pub struct Turn {
    pub repeat: usize,
    /// How many contenders come before it in this repeat.
    pub place: usize,
    pub contender: usize,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_contender_has_each_place_equally_often() {
        let mut counts = [[0; 4]; 4];
        for Turn { place, contender, .. } in Schedule::new(0, "a", 4, 12).turns() {
            counts[contender][place] += 1;
        }
        assert_eq!(counts, [[3; 4]; 4]);
    }

    #[test]
    fn a_single_repeat_is_balanced_over_the_shaders() {
        let mut firsts = [0; 3];
        for shader in 0..3000 {
            firsts[Schedule::new(0, &shader.to_string(), 3, 1).warm_up()[0]] += 1;
        }
        assert!(firsts.iter().all(|count| (900..1100).contains(count)), "{firsts:?}");
    }

    #[test]
    fn the_seed_decides_the_order() {
        let orders = |seed| Schedule::new(seed, "a", 8, 2).orders;
        assert_eq!(orders(1), orders(1));
        assert_ne!(orders(1), orders(2));
    }
}
