import { connect } from '../engine/client';

export const engine = connect();
