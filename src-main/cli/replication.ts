// The entry of a thread that carries replications of a simulation.
import { parentPort } from 'node:worker_threads'
import { replicationRunner, type WorkOrder } from '../../src-shared/simulation/replication.js'

const carry = replicationRunner()
parentPort?.on('message', (order: WorkOrder) => parentPort?.postMessage(carry(order)))
