// The entry of a thread that carries lanes of a simulation.
import { parentPort } from 'node:worker_threads'
import { crewMember, type CrewOrder } from '../../src-shared/simulation/lane.js'

const carry = crewMember()
parentPort?.on('message', (order: CrewOrder) => parentPort?.postMessage(carry(order)))
