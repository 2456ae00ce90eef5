//! The constellations of ETSI EN 302 307-1 (5.4) and EN 302 307-2 (5.4, Tables 10a to 15d).

use crate::coding::dvbs2::constellation::{Constellation, Rings};

#[rustfmt::skip]
const RINGS_QPSK: Rings = Rings { mirrors: [2, 1], half_turn: 4, points: &[
    (0, 1),
] };

#[rustfmt::skip]
const RINGS_APSK8_2_4_2: Rings = Rings { mirrors: [4, 0], half_turn: 125, points: &[
    (0, 125), (1, 169), (1, 81), (2, 125),
] };

#[rustfmt::skip]
const RINGS_PSK8: Rings = Rings { mirrors: [0, 0], half_turn: 4, points: &[
    (0, 1), (0, 0), (0, 4), (0, 5), (0, 2), (0, 7), (0, 3), (0, 6),
] };

#[rustfmt::skip]
const RINGS_APSK16_4_12: Rings = Rings { mirrors: [2, 1], half_turn: 12, points: &[
    (1, 3), (1, 1), (1, 5), (0, 3),
] };

#[rustfmt::skip]
const RINGS_APSK16_8_8: Rings = Rings { mirrors: [2, 4], half_turn: 8, points: &[
    (0, 1), (0, 3), (1, 1), (1, 3),
] };

#[rustfmt::skip]
const RINGS_APSK32_4_12_16: Rings = Rings { mirrors: [0, 0], half_turn: 24, points: &[
    (1, 6), (1, 10), (1, 42), (1, 38), (1, 18), (1, 14), (1, 30), (1, 34), (2, 3), (2, 9), (2, 42),
    (2, 36), (2, 18), (2, 12), (2, 27), (2, 33), (1, 2), (0, 6), (1, 46), (0, 42), (1, 22), (0, 18),
    (1, 26), (0, 30), (2, 0), (2, 6), (2, 45), (2, 39), (2, 21), (2, 15), (2, 24), (2, 30),
] };

#[rustfmt::skip]
const RINGS_APSK32_4_12_16_RB: Rings = Rings { mirrors: [2, 16], half_turn: 48, points: &[
    (2, 33), (2, 27), (1, 36), (1, 28), (2, 39), (2, 45), (1, 44), (0, 36),
] };

#[rustfmt::skip]
const RINGS_APSK32_4_8_4_16: Rings = Rings { mirrors: [4, 2], half_turn: 48, points: &[
    (0, 12), (3, 21), (1, 4), (3, 3), (1, 20), (3, 15), (2, 12), (3, 9),
] };

#[rustfmt::skip]
const RINGS_APSK64_16_16_16_16: Rings = Rings { mirrors: [4, 8], half_turn: 16, points: &[
    (0, 1), (0, 3), (0, 7), (0, 5), (1, 1), (1, 3), (1, 7), (1, 5), (3, 1), (3, 3), (3, 7), (3, 5),
    (2, 1), (2, 3), (2, 7), (2, 5),
] };

#[rustfmt::skip]
const RINGS_APSK64_4_12_20_28: Rings = Rings { mirrors: [2, 1], half_turn: 420, points: &[
    (3, 105), (3, 195), (3, 15), (0, 105), (3, 135), (3, 165), (2, 21), (1, 35), (3, 75), (2, 189),
    (3, 45), (1, 175), (2, 105), (2, 147), (2, 63), (1, 105),
] };

#[rustfmt::skip]
const RINGS_APSK64_8_16_20_20: Rings = Rings { mirrors: [8, 32], half_turn: 80, points: &[
    (1, 125), (3, 140), (1, 135), (2, 140), (3, 124), (3, 132), (2, 124), (2, 132), (0, 130),
    (3, 148), (1, 145), (2, 148), (0, 150), (3, 156), (1, 155), (2, 156),
] };

#[rustfmt::skip]
const RINGS_APSK128: Rings = Rings { mirrors: [32, 64], half_turn: 5040, points: &[
    (0, 332), (5, 528), (5, 111), (5, 330), (1, 242), (2, 414), (4, 133), (3, 427), (0, 927),
    (5, 732), (5, 1149), (5, 929), (1, 1017), (2, 845), (4, 1126), (3, 834), (0, 2187), (5, 1993),
    (5, 2408), (5, 2190), (1, 2278), (2, 2106), (4, 2387), (3, 2094), (0, 1593), (5, 1789),
    (5, 1372), (5, 1590), (1, 1503), (2, 1673), (4, 1393), (3, 1686),
] };

#[rustfmt::skip]
const RINGS_APSK256: Rings = Rings { mirrors: [8, 16], half_turn: 32, points: &[
    (0, 1), (0, 3), (0, 7), (0, 5), (0, 15), (0, 13), (0, 9), (0, 11), (1, 1), (1, 3), (1, 7),
    (1, 5), (1, 15), (1, 13), (1, 9), (1, 11), (3, 1), (3, 3), (3, 7), (3, 5), (3, 15), (3, 13),
    (3, 9), (3, 11), (2, 1), (2, 3), (2, 7), (2, 5), (2, 15), (2, 13), (2, 9), (2, 11), (7, 1),
    (7, 3), (7, 7), (7, 5), (7, 15), (7, 13), (7, 9), (7, 11), (6, 1), (6, 3), (6, 7), (6, 5),
    (6, 15), (6, 13), (6, 9), (6, 11), (4, 1), (4, 3), (4, 7), (4, 5), (4, 15), (4, 13), (4, 9),
    (4, 11), (5, 1), (5, 3), (5, 7), (5, 5), (5, 15), (5, 13), (5, 9), (5, 11),
] };

// Each is named after the first mode that uses it.

pub static QPSK: Constellation = Constellation::rings(&RINGS_QPSK, &[]);
pub static APSK8_100_180_L: Constellation = Constellation::rings(&RINGS_APSK8_2_4_2, &[5.32, 6.8]);
pub static APSK8_104_180_L: Constellation = Constellation::rings(&RINGS_APSK8_2_4_2, &[6.39, 8.0]);
pub static PSK8: Constellation = Constellation::rings(&RINGS_PSK8, &[]);
pub static APSK16_9_10: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[2.57]);
pub static APSK16_8_9: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[2.6]);
pub static APSK16_5_6: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[2.7]);
pub static APSK16_4_5: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[2.75]);
pub static APSK16_3_4: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[2.85]);
pub static APSK16_23_36: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.1]);
pub static APSK16_2_3: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.15]);
pub static APSK16_154_180: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.2]);
pub static APSK16_7_15_SHORT: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.32]);
pub static APSK16_28_45: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.5]);
pub static APSK16_140_180: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.6]);
pub static APSK16_26_45: Constellation = Constellation::rings(&RINGS_APSK16_4_12, &[3.7]);

#[rustfmt::skip]
pub static APSK16_18_30: Constellation = Constellation::listed([2, 4], &[
    (4718, 2606), (2606, 4718), (12088, 4984), (4984, 12088),
]);

#[rustfmt::skip]
pub static APSK16_20_30: Constellation = Constellation::listed([2, 4], &[
    (5061, 2474), (2474, 5061), (12007, 4909), (4909, 12007),
]);
pub static APSK16_90_180_L: Constellation = Constellation::rings(&RINGS_APSK16_8_8, &[2.19]);
pub static APSK32_9_10: Constellation = Constellation::rings(&RINGS_APSK32_4_12_16, &[2.53, 4.3]);
pub static APSK32_8_9: Constellation = Constellation::rings(&RINGS_APSK32_4_12_16, &[2.54, 4.33]);
pub static APSK32_5_6: Constellation = Constellation::rings(&RINGS_APSK32_4_12_16, &[2.64, 4.64]);
pub static APSK32_4_5: Constellation = Constellation::rings(&RINGS_APSK32_4_12_16, &[2.72, 4.87]);
pub static APSK32_3_4: Constellation = Constellation::rings(&RINGS_APSK32_4_12_16, &[2.84, 5.27]);
pub static APSK32_32_45_SHORT: Constellation =
    Constellation::rings(&RINGS_APSK32_4_12_16_RB, &[2.84, 5.26]);
pub static APSK32_2_3_SHORT: Constellation =
    Constellation::rings(&RINGS_APSK32_4_12_16_RB, &[2.84, 5.54]);
pub static APSK32_2_3_L: Constellation =
    Constellation::rings(&RINGS_APSK32_4_12_16_RB, &[2.85, 5.55]);
pub static APSK32_132_180: Constellation =
    Constellation::rings(&RINGS_APSK32_4_8_4_16, &[2.6, 2.86, 5.6]);
pub static APSK32_128_180: Constellation =
    Constellation::rings(&RINGS_APSK32_4_8_4_16, &[2.6, 2.99, 5.6]);
pub static APSK32_140_180: Constellation =
    Constellation::rings(&RINGS_APSK32_4_8_4_16, &[2.8, 3.08, 5.6]);
pub static APSK64_128_180_L: Constellation =
    Constellation::rings(&RINGS_APSK64_16_16_16_16, &[1.88, 2.72, 3.95]);
pub static APSK64_132_180: Constellation =
    Constellation::rings(&RINGS_APSK64_4_12_20_28, &[2.4, 4.3, 7.0]);
pub static APSK64_7_9: Constellation =
    Constellation::rings(&RINGS_APSK64_8_16_20_20, &[2.2, 3.6, 5.2]);
pub static APSK64_5_6: Constellation =
    Constellation::rings(&RINGS_APSK64_8_16_20_20, &[2.2, 3.5, 5.0]);
pub static APSK128_140_180: Constellation =
    Constellation::rings(&RINGS_APSK128, &[1.715, 2.118, 2.681, 2.75, 3.733]);
pub static APSK128_135_180: Constellation =
    Constellation::rings(&RINGS_APSK128, &[1.715, 2.118, 2.681, 2.75, 3.819]);

#[rustfmt::skip]
pub static APSK256_20_30: Constellation = Constellation::listed([16, 64], &[
    (16350, 1593), (15776, 4735), (9430, 1100), (9069, 2829), (3237, 849), (3228, 867),
    (7502, 1138), (7325, 2088), (1658, 16747), (4907, 16084), (1088, 9530), (2464, 9270),
    (872, 1390), (871, 1392), (1091, 7656), (1699, 7537), (13225, 1320), (12742, 3922),
    (10854, 1139), (10441, 3296), (4582, 1123), (4545, 1251), (6473, 1138), (6339, 1702),
    (1322, 13631), (3929, 13102), (1124, 11327), (3160, 10913), (928, 3970), (937, 3973),
    (1054, 5979), (1230, 5949), (12901, 10495), (14625, 7740), (7273, 6160), (8177, 4841),
    (2844, 1296), (2853, 1309), (5902, 4857), (6355, 4185), (10646, 12876), (7949, 14772),
    (5707, 7662), (4490, 8461), (1053, 1494), (1052, 1495), (4294, 6363), (3744, 6744),
    (10382, 8623), (11794, 6376), (8504, 7217), (9638, 5407), (3734, 2560), (3799, 2517),
    (4968, 3947), (5231, 3644), (8555, 10542), (6363, 12064), (6961, 8850), (5229, 10037),
    (1938, 3621), (1909, 3627), (3224, 5236), (3016, 5347),
]);

#[rustfmt::skip]
pub static APSK256_22_30: Constellation = Constellation::listed([2, 8], &[
    (15977, 1526), (13187, 1269), (2574, 733), (4496, 807), (9269, 943), (11024, 1086), (7663, 867),
    (6115, 871), (12701, 10139), (10525, 8406), (2487, 1978), (3523, 2915), (7359, 6043),
    (8807, 7105), (6017, 5019), (4747, 3996), (15441, 4545), (12750, 3775), (2586, 752),
    (4435, 1065), (8925, 2771), (10649, 3219), (7362, 2279), (5936, 1699), (14352, 7452),
    (11866, 6182), (2523, 1944), (3695, 2695), (8273, 4493), (9911, 5243), (6708, 3859),
    (5197, 3331), (1646, 16329), (1379, 13595), (736, 898), (742, 5054), (992, 9847), (1170, 11517),
    (894, 8287), (889, 6739), (10516, 12481), (8742, 10355), (970, 2450), (1959, 4045),
    (6150, 7441), (7345, 8743), (4932, 6301), (3620, 5258), (4866, 15660), (4068, 13027),
    (732, 899), (877, 4997), (2927, 9409), (3446, 11023), (2350, 7945), (1670, 6529), (7867, 14356),
    (6561, 11927), (947, 2451), (1865, 4121), (4677, 8579), (5537, 10081), (3893, 7143),
    (3110, 5686),
]);
pub static APSK256_135_180: Constellation = Constellation::rings(
    &RINGS_APSK256,
    &[1.794, 2.409, 2.986, 3.579, 4.045, 4.5, 5.2],
);
pub static APSK256_128_180: Constellation = Constellation::rings(
    &RINGS_APSK256,
    &[1.794, 2.409, 2.986, 3.579, 4.045, 4.6, 5.4],
);
pub static APSK256_116_180_L: Constellation = Constellation::rings(
    &RINGS_APSK256,
    &[1.791, 2.405, 2.98, 3.569, 4.235, 5.078, 6.536],
);
