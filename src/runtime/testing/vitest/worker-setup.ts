import { tapWorker } from '../../node/log-files/test-taps'

tapWorker()
