//! Ranks as threads of one process, so that tests can split every method without MPI.

use super::communicator::{
    Communicator, Exchange, MAX_MESSAGE_BYTES, Meanwhile, Position, Transport,
};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

/// Sender, receiver, and whether the message holds ghost cells.
type Route = (usize, usize, bool);
type Post = (Mutex<HashMap<Route, VecDeque<Vec<u8>>>>, Condvar);

/// Turns a deadlock into a failed test.
const PATIENCE: Duration = Duration::from_secs(300);

/// Each rank's result of `work`.
pub fn run<T: Send>(size: usize, work: impl Fn(&Communicator) -> T + Sync) -> Vec<T> {
    let (post, work) = (Arc::<Post>::default(), &work);
    std::thread::scope(|scope| {
        let start = |rank| {
            let position = Position { rank, size };
            let transport: Arc<dyn Transport> = Arc::new(Mailbox { position, post: post.clone() });
            scope.spawn(move || {
                work(&Communicator { rank, size, on_node: position, transport: Some(transport) })
            })
        };
        let ranks: Vec<_> = (0..size).map(start).collect();
        ranks.into_iter().map(|rank| rank.join().unwrap()).collect()
    })
}

struct Mailbox {
    position: Position,
    post: Arc<Post>,
}

impl Mailbox {
    fn put(&self, to: usize, ghosts: bool, bytes: &[u8]) {
        assert!(bytes.len() <= MAX_MESSAGE_BYTES, "a message of {} bytes", bytes.len());
        let mut queues = self.post.0.lock().unwrap();
        queues.entry((self.position.rank, to, ghosts)).or_default().push_back(bytes.to_vec());
        self.post.1.notify_all();
    }

    fn take(&self, from: usize, ghosts: bool) -> Vec<u8> {
        let route = (from, self.position.rank, ghosts);
        let is_empty =
            |queues: &mut HashMap<_, VecDeque<_>>| queues.entry(route).or_default().is_empty();
        let waited =
            self.post.1.wait_timeout_while(self.post.0.lock().unwrap(), PATIENCE, is_empty);
        waited.unwrap().0.entry(route).or_default().pop_front().expect("a rank was left waiting")
    }
}

impl Transport for Mailbox {
    fn all_gather(&self, own: &[u8]) -> Vec<u8> {
        (0..self.position.size).for_each(|to| self.send(to, own));
        (0..self.position.size).flat_map(|from| self.receive(from)).collect()
    }

    fn broadcast(&self, from: usize, bytes: Vec<u8>) -> Vec<u8> {
        if from == self.position.rank {
            (0..self.position.size).for_each(|to| self.send(to, &bytes));
        }
        self.receive(from)
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        self.put(to, false, bytes);
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        self.take(from, false)
    }

    fn exchange(&self, exchanges: &mut [Exchange], meanwhile: Meanwhile) {
        exchanges.iter().for_each(|p| self.put(p.neighbour, true, p.outgoing));
        meanwhile(&mut || ());
        for exchange in exchanges {
            exchange.incoming.copy_from_slice(&self.take(exchange.neighbour, true));
        }
    }
}

#[test]
fn ghost_cells_of_any_size_arrive_whole() {
    let message = |rank: usize| -> Vec<u8> {
        (0..[MAX_MESSAGE_BYTES + 7, 5][rank]).map(|i| (i % 251 + rank) as u8).collect()
    };
    run(2, |comm| {
        let neighbour = 1 - comm.rank;
        let (outgoing, expected) = (message(comm.rank), message(neighbour));
        let mut incoming = vec![0; expected.len()];
        let exchange = Exchange { neighbour, outgoing: &outgoing, incoming: &mut incoming };
        comm.exchange(&mut [exchange], &mut |_| ());
        assert!(incoming == expected);
    });
}
