//! The mean annual reference atmosphere: ITU-R P.835, up to 100 km.

/// The height over which water vapour thins by a factor of e.
pub const VAPOUR_SCALE_KM: f64 = 2.0;

/// The share of the pressure that is vapour in saturated air at 36 °C. No air is taken as wetter.
const MOST_VAPOUR: f64 = 0.06;

/// Geopotential height in km, temperature in K, lapse in K/km and pressure in hPa at each segment's base.
const SEGMENTS: [[f64; 4]; 7] = [
    [0.0, 288.15, -6.5, 1013.25],
    [11.0, 216.65, 0.0, 226.3226],
    [20.0, 216.65, 1.0, 54.74980],
    [32.0, 228.65, 2.8, 8.680422],
    [47.0, 270.65, 0.0, 1.109106],
    [51.0, 270.65, -2.8, 0.6694167],
    [71.0, 214.65, -2.0, 0.03956649],
];

/// The air at one height.
#[derive(Clone, Copy, Debug)]
pub struct Air {
    pub temperature_k: f64,
    pub dry_pressure_hpa: f64,
    pub vapour_pressure_hpa: f64,
}

impl Air {
    /// The reference air at a height, under a humidity given as its density at sea level.
    pub fn at(height_km: f64, sea_level_vapour_g_m3: f64) -> Self {
        let (temperature_k, pressure_hpa) = temperature_and_pressure(height_km);
        let vapour_g_m3 = sea_level_vapour_g_m3 * (-height_km / VAPOUR_SCALE_KM).exp();
        let vapour_pressure_hpa = (vapour_g_m3 * temperature_k / 216.7)
            .clamp(2e-6 * pressure_hpa, MOST_VAPOUR * pressure_hpa);
        Self {
            temperature_k,
            dry_pressure_hpa: pressure_hpa - vapour_pressure_hpa,
            vapour_pressure_hpa,
        }
    }

    /// The radio refractive index, by ITU-R P.453.
    pub fn refractive_index(&self) -> f64 {
        let (t, e) = (self.temperature_k, self.vapour_pressure_hpa);
        1.0 + 1e-6 * (77.6 * self.dry_pressure_hpa / t + 72.0 * e / t + 3.75e5 * e / (t * t))
    }
}

fn temperature_and_pressure(z: f64) -> (f64, f64) {
    if z >= 86.0 {
        let t = 263.1905 - 76.3232 * (1.0 - ((z - 91.0).max(0.0) / 19.9429).powi(2)).sqrt();
        let ln_p =
            95.571899 + z * (-4.011801 + z * (6.424731e-2 + z * (-4.789660e-4 + z * 1.340543e-6)));
        return (t, ln_p.exp());
    }
    let h = 6356.766 * z / (6356.766 + z);
    let [base, base_t, lapse, base_p] = *SEGMENTS
        .iter()
        .rfind(|segment| segment[0] <= h)
        .unwrap_or(&SEGMENTS[0]);
    let t = base_t + lapse * (h - base);
    if lapse == 0.0 {
        (t, base_p * (-34.1632 * (h - base) / base_t).exp())
    } else {
        (t, base_p * (base_t / t).powf(34.1632 / lapse))
    }
}
