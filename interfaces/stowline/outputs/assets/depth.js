// Which block hides which, for an eye that looks at the high side of every axis. `ray` points at the eye.
import { AXES, X, Y, Z } from "./model.js";

const SLACK = 1e-7;

/** Whether some line of sight leaves `far` and then passes through `near`. A point is a cuboid of no size. */
export function hides(near, far, ray) {
  let [enters, leaves] = [0, Infinity];
  for (const axis of AXES) {
    enters = Math.max(enters, (near.low[axis] - far.high[axis]) / ray[axis]);
    leaves = Math.min(leaves, (near.high[axis] - far.low[axis]) / ray[axis]);
    if (leaves <= enters + SLACK) return false;
  }
  return true;
}

/** The blocks in an order in which to paint them. Blocks that hide each other in a ring are painted farthest first. */
export function farToNear(blocks, ray) {
  const nearness = ({ low }) => low[X] * ray[X] + low[Y] * ray[Y] + low[Z] * ray[Z];
  const sorted = [...blocks].sort((a, b) => nearness(a) - nearness(b));
  const met = new Uint8Array(sorted.length);
  const order = [];
  sorted.forEach((_, start) => {
    if (met[start]) return;
    met[start] = 1;
    const path = [{ block: sorted[start], next: start + 1 }];
    while (path.length) {
      const top = path.at(-1);
      while (top.next < sorted.length && (met[top.next] || !hides(top.block, sorted[top.next], ray))) top.next++;
      if (top.next === sorted.length) {
        order.push(path.pop().block);
      } else {
        met[top.next] = 1;
        path.push({ block: sorted[top.next], next: start + 1 });
      }
    }
  });
  return order;
}

const SPOTS = [0.5, 0.3, 0.7, 0.12, 0.88];

/** A point on the block that none of the others hides, as central as can be, trying its faces in the order given. */
export function visibleSpot(block, others, ray, faces) {
  for (const face of faces) {
    const [u, v] = AXES.filter((axis) => axis !== face);
    for (const a of SPOTS) {
      for (const b of SPOTS) {
        const point = [...block.high];
        point[u] -= a * (block.high[u] - block.low[u]);
        point[v] -= b * (block.high[v] - block.low[v]);
        if (!others.some((other) => hides(other, { low: point, high: point }, ray))) return point;
      }
    }
  }
  return null;
}
