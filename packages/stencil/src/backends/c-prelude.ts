/**
 * The vector operations that generated C is written in. They use the vector extensions of GCC and Clang, so the code
 * is vectorised whatever the optimiser thinks of it. No header is included: that would double the compile time.
 */
export const C_PRELUDE = `
#if defined(__AVX512F__)
#define W 8
#define LANES(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#elif defined(__AVX__)
#define W 4
#define LANES(f) f(0), f(1), f(2), f(3)
#else
#define W 2
#define LANES(f) f(0), f(1)
#endif
#define INLINE static inline __attribute__((always_inline))
#define EACH_LANE for (int l = 0; l < W; l++)
typedef long long I;
typedef double V __attribute__((vector_size(8 * W)));
typedef double Unaligned __attribute__((vector_size(8 * W), aligned(8), may_alias));
typedef I Signed __attribute__((vector_size(8 * W)));
typedef unsigned long long Bits __attribute__((vector_size(8 * W)));
#define SAME(l) l
#define JUST_X(l) x
INLINE V splat(double x) { return (V){LANES(JUST_X)}; }
INLINE V lanes(void) { return (V){LANES(SAME)}; }
INLINE V load(const double *p) { return *(const Unaligned *)p; }
#define v_add(a, b) ((a) + (b))
#define v_sub(a, b) ((a) - (b))
#define v_mul(a, b) ((a) * (b))
#define v_div(a, b) ((a) / (b))
#define v_neg(a) (-(a))
#define v_and(a, b) ((a) & (b))
#define v_or(a, b) ((a) | (b))
#define v_not(a) ((M)~(a))
INLINE V v_abs(V a) { return (V)((Bits)a & 0x7fffffffffffffffULL); }
INLINE V v_powerOfTwo(V n) { return (V)((Bits)(n + (0x1p52 + 1023)) << 52); }
INLINE V v_exponent(V a) { return (V)((Bits)a >> 52 | (Bits)splat(0x1p52)) - (0x1p52 + 1023); }

#if W == 8 && !defined(__clang__)
typedef unsigned char M;
#define v_less(a, b) __builtin_ia32_cmppd512_mask(a, b, 17, 255, 4)
#define v_lessOrEqual(a, b) __builtin_ia32_cmppd512_mask(a, b, 18, 255, 4)
#define v_equal(a, b) __builtin_ia32_cmppd512_mask(a, b, 0, 255, 4)
#define v_select(m, a, b) __builtin_ia32_blendmpd_512_mask(b, a, m)
#define v_min(a, b) __builtin_ia32_minpd512_mask(b, a, a, 255, 4)
#define v_max(a, b) __builtin_ia32_maxpd512_mask(b, a, a, 255, 4)
#define v_sqrt(a) __builtin_ia32_sqrtpd512_mask(a, a, 255, 4)
#define v_floor(a) __builtin_ia32_rndscalepd_mask(a, 9, a, 255, 4)
#define any(m) (m)
#define storeFirst(p, v, n) __builtin_ia32_storeupd512_mask(p, v, (1 << (n)) - 1)
#else
typedef Signed M;
#define v_less(a, b) ((M)((a) < (b)))
#define v_lessOrEqual(a, b) ((M)((a) <= (b)))
#define v_equal(a, b) ((M)((a) == (b)))
INLINE V v_select(M m, V a, V b) { return (V)((m & (M)a) | (~m & (M)b)); }
INLINE V v_min(V a, V b) { return v_select(v_less(b, a), b, a); }
INLINE V v_max(V a, V b) { return v_select(v_less(a, b), b, a); }
#define ROOT(l) __builtin_sqrt(a[l])
#define FLOOR(l) __builtin_floor(a[l])
INLINE V v_sqrt(V a) { return (V){LANES(ROOT)}; }
INLINE V v_floor(V a) { return (V){LANES(FLOOR)}; }
INLINE int any(M m) { I found = 0; EACH_LANE found |= m[l]; return found != 0; }
INLINE void storeFirst(double *p, V v, I n) { EACH_LANE if (l < n) p[l] = v[l]; }
#endif

/* The lanes from index i on, of which n exist, in a row whose element for index i is floor(i 2^shift) stride. */
INLINE I rescale(I i, int shift) { return shift < 0 ? i >> -shift : i * (1 << shift); }
#define GATHERED(l) p[rescale(i + (l < n ? l : 0), shift) * stride]
INLINE V gather(const double *p, I i, I n, int shift, I stride) { return (V){LANES(GATHERED)}; }
INLINE void scatter(double *p, I i, I n, int shift, I stride, V v) {
  EACH_LANE if (l < n) p[rescale(i + l, shift) * stride] = v[l];
}
#if defined(__clang__) || __GNUC__ >= 12
#define EVEN(l) 2 * l
#define HALF(l) l / 2
#define HALF_UP(l) (l + 1) / 2
INLINE V loadCoarser(const double *p, I i, I n) {
  return __builtin_shufflevector(load(p + 2 * i), load(p + 2 * i + W), LANES(EVEN));
}
INLINE V loadFiner(const double *p, I i, I n) {
  V v = load(p + (i >> 1));
  return i & 1 ? __builtin_shufflevector(v, v, LANES(HALF_UP)) : __builtin_shufflevector(v, v, LANES(HALF));
}
#else
#define loadCoarser(p, i, n) gather(p, i, n, 1, 1)
#define loadFiner(p, i, n) gather(p, i, n, -1, 1)
#endif
#define FOLD(operation, v, result) { V all = splat(v[0]); for (int l = 1; l < W; l++) all = operation(all, splat(v[l])); result = all[0]; }
`;
