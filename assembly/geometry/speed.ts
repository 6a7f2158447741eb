import { Field, SHAPE } from "../elements/shape";
import { F64, Pairs } from "../flat";
import { perThread } from "../heap";
import { V } from "../simd";
import { spread } from "../threads/jobs";
import { lock, unlock } from "../threads/wait";
import { Locator } from "./locator";

const PIECE = 1024;

/** At the centroid of triangle t. */
export function centralSpeedSquared(locator: Locator, t: i32, velocity: Pairs): f64 {
  const central = Field.at(SHAPE, locator.space.nodes.from(6 * t), velocity);
  return V.dot(central, central);
}

@unmanaged
class Search {
  locator: Locator;
  velocity: Pairs;
  squares: v128;
}

const SEARCH = perThread<Search>(offsetof<Search>());

function searchPiece(search: Search, count: i32, piece: i32): void {
  const locator = search.locator;
  let squares = V.zero();
  for (let t = piece * PIECE, end = min(t + PIECE, count); t < end; t++) {
    const perArea = V.cross(locator.maps[3 * t + 1], locator.maps[3 * t + 2]);
    squares = f64x2.pmax(squares, V.scale(centralSpeedSquared(locator, t, search.velocity), V.of(1, perArea)));
  }
  lock();
  search.squares = f64x2.pmax(search.squares, squares);
  unlock();
}

/** out ← the largest speed at a triangle's centroid, then the largest over that triangle's size. */
export function measureSpeed(locator: Locator, velocity: Pairs, out: F64): void {
  const count = locator.space.triangles;
  SEARCH.locator = locator;
  SEARCH.velocity = velocity;
  SEARCH.squares = V.zero();
  spread<Search>(searchPiece, SEARCH, count, (count + PIECE - 1) / PIECE);
  v128.store(out.address(0), f64x2.sqrt(SEARCH.squares));
}
