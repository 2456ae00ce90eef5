//! What an unknown key was meant for: by its meaning, and else by its spelling.
//!
//! A key that only looks like another, as `uplink_power` looks like `uplink`, is never taken for it.

use crate::input::schema::Keys;
use crate::input::spelling::folded;
use crate::units::unit_of_column;

/// The words of the trade for each key. Where a table has several of the keys, all are named.
#[rustfmt::skip]
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["bit_rate"], "data_rate information_rate info_rate throughput net_bit_rate user_rate rb bps"),
    (&["bit_rate", "symbol_rate"], "rate"),
    (&["symbol_rate"], "baud baud_rate rs sr sym_rate"),
    (&["code_rate"], "fec fec_rate coding coding_rate"),
    (&["rolloff"], "alpha roll_off_factor excess_bandwidth"),
    (&["modulation"], "mod scheme"),
    (&["power"], "tx_power transmit_power transmitter_power output_power rf_power hpa_power pa_power buc_power pt ptx pout"),
    (&["power", "eirp"], "uplink_power downlink_power"),
    (&["eirp"], "tx_eirp uplink_eirp downlink_eirp saturated_eirp peak_eirp max_eirp"),
    (&["eirp_density"], "eirp_spectral_density eirp_psd psd esd"),
    (&["saturation_flux_density"], "sfd saturation_flux saturated_flux_density"),
    (&["uplink_losses", "downlink_losses"], "loss losses other_loss other_losses misc_loss misc_losses miscellaneous_losses \
        additional_loss additional_losses extra_loss extra_losses fixed_loss fixed_losses pointing_loss polarization_loss \
        polarisation_loss atmospheric_loss radome_loss shadow_margin"),
    (&["feeder_loss"], "line_loss cable_loss feed_loss waveguide_loss"),
    (&["implementation_loss"], "implementation_margin modem_loss impl_loss demodulator_loss"),
    (&["fixed_ci"], "ci c/i c_over_i cir carrier_to_interference"),
    (&["required_ebn0"], "ebn0 ebno eb/n0 required_ebno ebn0_required min_ebn0 target_ebn0 ebn0_threshold"),
    (&["threshold"], "required_esn0 required_snr required_sinr required_cn required_cnr min_snr min_sinr snr_threshold"),
    (&["min_elevation"], "mask elevation_mask mask_angle minimum_elevation min_el min_elev elevation_min cutoff"),
    (&["altitude"], "alt height"),
    (&["latitude"], "lat"),
    (&["longitude"], "lon long lng"),
    (&["inclination"], "inc incl"),
    (&["g_over_t"], "gt g/t figure_of_merit"),
    (&["noise_figure"], "nf lna_noise_figure receiver_noise_figure"),
    (&["noise_temperature"], "lna_temperature receiver_temperature receiver_noise_temperature noise_temp"),
    (&["system_temperature"], "tsys system_noise_temperature system_noise system_temp"),
    (&["transmit_antenna"], "tx_antenna"),
    (&["receive_antenna"], "rx_antenna"),
    (&["diameter"], "dish dish_diameter dish_size antenna_diameter antenna_size aperture size"),
    (&["beamwidth"], "hpbw half_power_beamwidth"),
    (&["polarization"], "pol"),
    (&["input_backoff"], "ibo backoff"),
    (&["amplifier"], "twta tube hpa"),
    (&["acm"], "modcods modcod_table vcm adaptive"),
    (&["power_control"], "upc aupc ulpc uplink_power_control"),
    (&["uplink", "downlink"], "frequency freq carrier_frequency"),
    (&["frequency"], "freq carrier_frequency"),
    (&["uplink"], "uplink_frequency uplink_freq"),
    (&["downlink"], "downlink_frequency downlink_freq"),
    (&["select"], "handover handover_policy policy selection"),
    (&["step"], "time_step dt interval"),
    (&["man_made_noise"], "urban_noise environment_noise"),
    (&["tec"], "vtec electron_content total_electron_content"),
];

/// What is given another way: the tables, the words, and the advice.
#[rustfmt::skip]
const OTHER_WAYS: &[(&str, &str, &str)] = &[
    ("link", "frequency", "give each hop its frequency, in `uplink` and `downlink`"),
    ("link modem", "margin link_margin required_margin", "the margin is a result: give `required_ebn0` or `threshold`, and ask `passband solve` for one"),
    ("link station", "availability", "the availability is a result: `exceeded` in [weather] sets the rain, and `passband solve` finds what reaches one"),
    ("station", "gain antenna_gain", "give it in the antenna, as antenna = { gain = \"40 dBi\" }"),
    ("station payload", "tx_gain transmit_gain tx_antenna_gain", "give it as transmit_antenna = { gain = \"40 dBi\" }"),
    ("station payload", "rx_gain receive_gain rx_antenna_gain", "give it as receive_antenna = { gain = \"40 dBi\" }"),
    ("payload", "antenna antenna_gain", "give `transmit_antenna` and `receive_antenna`, each with its `gain`"),
    ("payload transponder", "output_backoff obo", "the output back-off is a result: give `input_backoff`"),
    ("station", "elevation", "give `min_elevation` for the mask, or `altitude` for the height; `passband budget --elevation` places the satellite"),
    ("time", "end stop", "give `duration`, the time from `start` to the end"),
    ("modem", "bandwidth", "give `symbol_rate`, which is the bandwidth over 1 + `rolloff`"),
    ("link", "bandwidth", "give the modem's `symbol_rate`, which is the carrier's bandwidth over 1 + `rolloff`, or the payload's `bandwidth`"),
    ("interferer", "jsr", "give `sjr`, with the sign flipped: a JSR of 10 dB is sjr = \"-10 dB\""),
    ("interferer", "js", "give `sjr`, with the sign flipped: a J/S of 10 dB is sjr = \"-10 dB\""),
    ("interferer", "power", "give `sjr`, the wanted signal's power over this one's"),
];

fn is_among(key: &str, words: &str) -> bool {
    words
        .split_whitespace()
        .any(|word| folded(word) == folded(key))
}

/// A key without the unit that ends it, as in `altitude_km`.
fn without_unit(key: &str) -> Option<String> {
    let key = key.to_lowercase();
    let unit = unit_of_column(&key);
    let (name, last) = key.rsplit_once('_')?;
    match unit.matches('/').count() {
        0 if !unit.is_empty() || is_among(last, "dbm bps kbps mbps msps mbd") => Some(name.into()),
        0 => None,
        _ => Some(name.rsplit_once('_').map_or(name, |(name, _)| name).into()),
    }
}

/// Whether one key is a slip of the fingers for another, and has no word of another meaning.
fn is_slip(written: &str, known: &str) -> bool {
    let is_near = |one: &str, other: &str| {
        let (edits, length) = (
            strsim::damerau_levenshtein(one, other),
            one.len().max(other.len()),
        );
        edits <= usize::from(length > 3) + usize::from(length > 7)
    };
    let lower = written.to_lowercase();
    let (words, theirs): (Vec<_>, Vec<_>) = (
        lower.split(['_', '-', ' ']).collect(),
        known.split('_').collect(),
    );
    match words.len() == theirs.len() {
        _ if written.len() > 100 => false,
        // Up and down are as near in spelling as they are far in meaning.
        _ if [("up", "down"), ("down", "up")]
            .iter()
            .any(|(one, other)| lower.starts_with(one) && known.starts_with(other)) =>
        {
            false
        }
        true => words.iter().zip(theirs).all(|(word, their)| {
            is_near(word, their) || (word.len() > 3 && their.starts_with(word) && words.len() > 1)
        }),
        false => strsim::damerau_levenshtein(&folded(written), &folded(known)) <= 1,
    }
}

/// The keys of the file type that a word stands for. Those of the table in hand go before all others.
fn candidates(key: &str, known: &[&'static str], schema: &Keys) -> Vec<String> {
    let by_meaning = SYNONYMS
        .iter()
        .filter(|(_, words)| is_among(key, words))
        .flat_map(|(keys, _)| keys.iter().copied());
    let by_meaning: Vec<_> = by_meaning
        .filter(|key| !schema.tables_with(key).is_empty())
        .collect();
    let here: Vec<_> = known
        .iter()
        .copied()
        .filter(|one| by_meaning.contains(one) || folded(one) == folded(key))
        .collect();
    let found = match (&here[..], &by_meaning[..]) {
        ([_, ..], _) => here,
        _ if !schema.tables_with(key).is_empty()
            && !known.iter().any(|one| is_plural(key, one)) =>
        {
            vec![key]
        }
        (_, [_, ..]) => by_meaning,
        _ => {
            let slips = known
                .iter()
                .copied()
                .filter(|one| is_slip(key, one) || is_plural(key, one));
            slips
                .min_by_key(|one| strsim::damerau_levenshtein(&folded(key), &folded(one)))
                .into_iter()
                .collect()
        }
    };
    match (&found[..], without_unit(key)) {
        ([], Some(bare)) => candidates(&bare, known, schema),
        _ => found.into_iter().map(String::from).collect(),
    }
}

/// Whether one is the plural of the other.
fn is_plural(one: &str, other: &str) -> bool {
    let (one, other) = (folded(one), folded(other));
    [(&one, &other), (&other, &one)]
        .iter()
        .any(|(long, short)| matches!(long.strip_prefix(short.as_str()), Some("s" | "es")))
}

/// The one of a table's `known` keys that the last of a path was meant for.
pub fn meant(path: &[&str], known: &[&'static str], schema: &Keys) -> Option<&'static str> {
    let candidates = candidates(path.last()?, known, schema);
    known
        .iter()
        .copied()
        .find(|one| candidates.iter().any(|meant| meant == one))
}

/// What to do about the unknown key at the end of a path.
pub fn advice(path: &[&str], known: &[&'static str], schema: &Keys) -> String {
    let (key, table) = (
        path[path.len() - 1],
        path.len().checked_sub(2).map_or("", |parent| path[parent]),
    );
    let bare = without_unit(key);
    let is_it =
        |words| is_among(key, words) || bare.as_ref().is_some_and(|bare| is_among(bare, words));
    if let Some((.., way)) = OTHER_WAYS
        .iter()
        .find(|(tables, words, _)| is_among(table, tables) && is_it(words))
    {
        return (*way).into();
    }
    let candidates = candidates(key, known, schema);
    let named = candidates
        .iter()
        .map(|one| format!("`{one}`"))
        .collect::<Vec<_>>()
        .join(" or ");
    let Some(first) = candidates.first() else {
        return format!("use one of {}", known.join(", "));
    };
    let unit = if bare.is_some() {
        " The unit goes into the value."
    } else {
        ""
    };
    let table_name = path
        .iter()
        .rev()
        .skip(1)
        .copied()
        .find(|part| part.parse::<usize>().is_err())
        .unwrap_or_default();
    let mut homes = schema.tables_with(first);
    // A table within the user's own is the likeliest.
    let is_within = |home: &String| home.split('.').any(|part| part == table_name);
    if !table_name.is_empty() && homes.iter().any(is_within) {
        homes.retain(is_within);
    }
    homes.truncate(3);
    match &homes[..] {
        _ if known.contains(&first.as_str()) => format!("did you mean {named}?{unit}"),
        [top, ..] if top.is_empty() => {
            format!("{named} belongs at the top of the file, above the first [table]")
        }
        homes if folded(first) == folded(key) => {
            format!("{named} belongs in {}", homes.join(" or "))
        }
        homes => format!("did you mean {named}, in {}?{unit}", homes.join(" or ")),
    }
}
