// What follows an edit means the result of that edit, however slowly the server answers. So keys,
// buttons and clicks that edit or select take turns.

let last = Promise.resolve();
let waiting = 0;

export const isTakingTurns = () => waiting > 0;

/** Run `action` once all earlier ones have settled. It must not itself wait for a turn. */
export function inTurn(action) {
  waiting++;
  last = last
    .then(action)
    .catch(reportError)
    .finally(() => waiting--);
  return last;
}

/** A handler that runs `action` in its turn. */
export const queued = (action) => () => inTurn(() => action());

/** As `queued`, for slow work that nothing later has to wait for. */
export const queuedStart = (action) => () => inTurn(() => void action());
