import { replicationRunner, type WorkOrder } from '../../src-shared/simulation/replication.js'

const carry = replicationRunner()
self.onmessage = ({ data }: MessageEvent<WorkOrder>) => self.postMessage(carry(data))
