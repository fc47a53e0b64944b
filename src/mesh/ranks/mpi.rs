//! Ranks that talk through MPI.

use super::communicator::{Communicator, Exchange, Meanwhile, Position, Transport};
use crate::error::{Error, Result};
use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator as _, CommunicatorCollectives, Destination, Root, Source};
use std::sync::Arc;

const GHOST_TAG: i32 = 0;
const MESSAGE_TAG: i32 = 1;

pub fn with_world<T>(work: impl FnOnce(&Communicator) -> Result<T>) -> Result<T> {
    // Stepping calls MPI from a thread of its pool, while the main thread waits.
    let (universe, _) = mpi::initialize_with_threading(Threading::Serialized)
        .filter(|(_, granted)| *granted >= Threading::Serialized)
        .ok_or_else(|| {
            Error::Input(
                "this MPI library lacks MPI_THREAD_SERIALIZED. Use one built with threads".into(),
            )
        })?;
    let previous_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        previous_hook(panic);
        // The other ranks would wait for this one for ever. The launcher ends them once it is gone.
        std::process::abort();
    }));
    let world = universe.world();
    let position = |group: &SimpleCommunicator| Position {
        rank: group.rank() as usize,
        size: group.size() as usize,
    };
    let (Position { rank, size }, on_node) =
        (position(&world), position(&world.split_shared(world.rank())));
    work(&Communicator { rank, size, on_node, transport: Some(Arc::new(World)) })
}

struct World;

impl Transport for World {
    fn all_gather(&self, own: &[u8]) -> Vec<u8> {
        let world = SimpleCommunicator::world();
        let mut all = vec![0; own.len() * world.size() as usize];
        world.all_gather_into(own, &mut all[..]);
        all
    }

    fn broadcast(&self, from: usize, mut bytes: Vec<u8>) -> Vec<u8> {
        let world = SimpleCommunicator::world();
        let (root, mut length) = (world.process_at_rank(from as i32), bytes.len() as u64);
        root.broadcast_into(&mut length);
        bytes.resize(length as usize, 0);
        root.broadcast_into(&mut bytes[..]);
        bytes
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        SimpleCommunicator::world()
            .process_at_rank(to as i32)
            .synchronous_send_with_tag(bytes, MESSAGE_TAG);
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        SimpleCommunicator::world().process_at_rank(from as i32).receive_vec_with_tag(MESSAGE_TAG).0
    }

    fn exchange(&self, exchanges: &mut [Exchange], meanwhile: Meanwhile) {
        let world = SimpleCommunicator::world();
        mpi::request::scope(|scope| {
            let mut requests = Vec::new();
            for Exchange { neighbour, outgoing, incoming } in exchanges {
                let neighbour = world.process_at_rank(*neighbour as i32);
                requests.push(neighbour.immediate_receive_into_with_tag(
                    scope,
                    &mut incoming[..],
                    GHOST_TAG,
                ));
                requests.push(neighbour.immediate_send_with_tag(scope, &outgoing[..], GHOST_TAG));
            }
            // Most MPI libraries move a large message only while they are being called.
            meanwhile(&mut || {
                requests = requests.drain(..).filter_map(|request| request.test().err()).collect();
            });
            requests.into_iter().for_each(|request| request.wait_without_status());
        });
    }
}
