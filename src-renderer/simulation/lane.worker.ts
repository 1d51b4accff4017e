import { crewMember, type CrewOrder } from '../../src-shared/simulation/lane.js'

const carry = crewMember()
self.onmessage = ({ data }: MessageEvent<CrewOrder>) => self.postMessage(carry(data))
