/** Short names for f64x2 arithmetic. The relaxed build fuses each multiplication with its addition. */
export class V {
  /** c + a b */
  @inline
  static addProduct(c: v128, a: v128, b: v128): v128 {
    return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_madd(a, b, c) : f64x2.add(c, f64x2.mul(a, b));
  }

  /** c − a b */
  @inline
  static subtractProduct(c: v128, a: v128, b: v128): v128 {
    return ASC_FEATURE_RELAXED_SIMD ? f64x2.relaxed_nmadd(a, b, c) : f64x2.sub(c, f64x2.mul(a, b));
  }

  /** c + s a */
  @inline
  static addScaled(c: v128, s: f64, a: v128): v128 {
    return V.addProduct(c, f64x2.splat(s), a);
  }

  @inline
  static scale(s: f64, a: v128): v128 {
    return f64x2.mul(f64x2.splat(s), a);
  }

  @inline
  static of(x: f64, y: f64): v128 {
    return f64x2.replace_lane(f64x2.splat(x), 1, y);
  }

  @inline
  static zero(): v128 {
    return f64x2(0, 0);
  }

  @inline
  static x(a: v128): f64 {
    return f64x2.extract_lane(a, 0);
  }

  @inline
  static y(a: v128): f64 {
    return f64x2.extract_lane(a, 1);
  }

  @inline
  static dot(a: v128, b: v128): f64 {
    const product = f64x2.mul(a, b);
    return V.x(product) + V.y(product);
  }

  @inline
  static cross(a: v128, b: v128): f64 {
    return V.x(a) * V.y(b) - V.y(a) * V.x(b);
  }

  /** (a.x, b.x) */
  @inline
  static firsts(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 0, 2);
  }

  /** (a.y, b.y) */
  @inline
  static seconds(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 1, 3);
  }

  /** (a.x + a.y, b.x + b.y) */
  @inline
  static sums(a: v128, b: v128): v128 {
    return f64x2.add(V.firsts(a, b), V.seconds(a, b));
  }
}

/** 2·3 + 1. Engines that had relaxed SIMD on trial order its operands differently, and get another answer. */
export function checkMultiplyAdd(two: f64, three: f64, one: f64): f64 {
  return V.x(V.addScaled(f64x2.splat(one), two, f64x2.splat(three)));
}
