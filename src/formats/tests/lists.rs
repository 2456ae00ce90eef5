//! Station lists, skylines and areas.

use super::{Outcome, read_with, rounded};
use crate::formats::outline::Outline;
use crate::formats::skyline;
use crate::formats::stations::{Listed, StationList};

/// Name, latitude, longitude, altitude in metres and mask.
type Station = (String, f64, f64, Option<f64>, Option<f64>);

pub(super) fn stations(content: impl AsRef<[u8]>, keys: &str) -> Outcome<Vec<Station>> {
    let plain = |Listed {
                     name,
                     place,
                     min_elevation,
                 }| {
        (
            name.unwrap_or_default(),
            rounded(place.latitude.angle().degrees()),
            rounded(place.longitude.angle().degrees()),
            place.altitude.map(|altitude| rounded(altitude.m())),
            min_elevation.map(|mask| mask.degrees()),
        )
    };
    read_with(content, keys, |text, problems| {
        let all = StationList::parse(text, problems)?.stations(problems)?;
        Some(all.into_iter().map(plain).collect())
    })
}

fn two(altitudes: Option<[f64; 2]>, masks: Option<[f64; 2]>) -> Vec<Station> {
    let places = [("Nord", 60.5, 10.25), ("Sur", -33.5, -70.75)];
    let station = |(at, (name, latitude, longitude)): (usize, (&str, f64, f64))| {
        (
            name.into(),
            latitude,
            longitude,
            altitudes.map(|all| all[at]),
            masks.map(|all| all[at]),
        )
    };
    places.into_iter().enumerate().map(station).collect()
}

pub(super) const KML: &str = r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name><![CDATA[Nord]]></name><ExtendedData><Data name="mask"><value>5</value></Data></ExtendedData>
<Point><coordinates> 10.25,60.5,304.8 </coordinates></Point></Placemark>
<Placemark><name>Sur</name><ExtendedData><SchemaData><SimpleData name="mask">20</SimpleData></SchemaData></ExtendedData>
<Point><altitudeMode>absolute</altitudeMode><coordinates>-70.75,-33.5,1524</coordinates></Point></Placemark>
</Folder></Document></kml>"#;

pub(super) const GEOJSON: &str = r#"{"type": "FeatureCollection", "features": [
{"type": "Feature", "id": 1, "geometry": {"type": "Point", "coordinates": [10.25, 60.5, 304.8]}, "properties": {"name": "Nord", "mask": 5, "lat": 0}},
{"type": "Feature", "id": 2, "geometry": {"type": "point", "coordinates": [-70.75, -33.5, 1524]}, "properties": {"mask": 20, "name": "Sur"}}]}"#;

#[test]
fn layouts_of_one_list_agree() {
    let rows = "Nord,60.5,10.25,304.8,5\nSur,-33.5,-70.75,1524,20\n";
    let in_feet = "Nord,60.5,10.25,1000,5\nSur,-33.5,-70.75,5000,20\n";
    for (content, keys) in [
        (format!("location,lat,lon,elevation_m,min_elevation_angle_deg\n{rows}"), ""),
        (format!("Site Name,Latitude (°N),Longitude (degrees_east),Height (m AMSL),Mask angle\n{rows}"), ""),
        (format!("name,Y,X,elevation,el_mask\n{rows}"), ""),
        (format!("name,lat_dd,lon_dd,altitude (feet),elevation (deg)\n{in_feet}"), ""),
        (format!("n,b,l,o,w\n{in_feet}"), "columns = { name = 'n', lat = 'b', longitude = 'l', altitude = 'o', mask = 'w' }, units = { altitude = 'ft' }"),
        (rows.into(), "columns = { name = 1, latitude = 2, longitude = 3, altitude = 4, min_elevation = 5 }"),
        ("id,location,position,alt,mask\n1,Nord,\"60.5,10.25\",304.8,5\n2,Sur,33.5S 70.75W,1524,20".into(), ""),
        ("WKT,name,alt,mask\nPOINT (10.25 60.5),Nord,304.8,5\nPoint(-70.75 -33.5),Sur,1524,20".into(), ""),
        ("name  lat (deg) lon alt mask\n\"Nord\" 60.5 10.25 304.8 5\nSur\t-33.5  -70.75 1524 20\n\nSource: our survey".into(), ""),
        ("name,lat,lon,alt,mask\nNord,60.500,10.25,304.8,5\nSur,-33.5,-70.75,\"1,524\",20".into(), "decimal_mark = 'point'"),
        (format!("net,name,lat,lon,alt,mask\nb,Ost,1,2,3,4\n{}", rows.replace("Nord", "A,Nord").replace("Sur", "a,Sur")), "select = { net = 'a' }"),
        (r#"{"sites": [{"name": "Nord", "at": {"lat": 60.5, "lng": 10.25}, "alt": 304.8, "mask": 5},
            {"name": "Sur", "at": {"lat": -33.5, "lng": -70.75}, "alt": 1524, "mask": 20}]}"#.into(), ""),
        ("Name,Lat.,N/S,Lon.,E/W,Alt.,Min. Elevation\nNord,60.5,N,10.25,E,304.8,5\nSur,33.5,S,70.75,W,1524,20".into(), ""),
        (KML.into(), ""),
        (GEOJSON.into(), ""),
    ] {
        assert_eq!(stations(&content, keys).clean(), two(Some([304.8, 1524.0]), Some([5.0, 20.0])), "{content}");
    }
}

#[test]
fn the_sheet_that_has_the_columns_is_read() {
    let cell = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let sheet = |csv: &'static str| {
        let row = |line: &'static str| {
            format!(
                "<row>{}</row>",
                String::from_iter(line.split(',').map(cell))
            )
        };
        String::from_iter(csv.lines().map(row))
    };
    let list = sheet("name,lat,lon\nNord,60.5,10.25\nSur,-33.5,-70.75");
    let with = |notes| crate::input::two_sheets(&sheet(notes), &list);
    assert_eq!(
        stations(with("name,remark\nNord,new"), "").clean(),
        two(None, None)
    );
    stations(with("lat,lon\n1,2"), "").refused(&["`Notes` and `Data` both", "sheet = "]);
    assert_eq!(
        stations(with("lat,lon\n1,2"), "sheet = 'Data'").clean(),
        two(None, None)
    );
}

#[test]
fn a_height_of_zero_from_a_map_tool_is_none() {
    for content in [
        KML.replace(",304.8", ",0")
            .replace(",1524", ",0")
            .replace("absolute", "clampToGround"),
        GEOJSON.replace("304.8", "0").replace("1524", "0.0"),
    ] {
        assert_eq!(stations(&content, "").clean(), two(None, Some([5.0, 20.0])));
    }
    stations(KML.replace("absolute", "relativeToGround"), "")
        .refused(&["1524 m is relativeToGround"]);
}

#[test]
fn what_is_no_station_is_counted_in_one_warning() {
    let list = "name,lat,lon\nNord,60.5,10.25\nLost,,\nSur,-33.5,-70.75\nNord,60.5,10.25\nTotal of sites,27,-60.5\n";
    let words =
        "3 of 5 rows are skipped: 1 with a total, 1 without a place, 1 repeating an earlier one";
    assert_eq!(stations(list, "").warned(&[words]), two(None, None));
    let gpx = r#"<gpx><wpt lat="60.5" lon="10.25"><name>Nord</name></wpt><wpt lat="-33.5" lon="-70.75"><name>Sur</name></wpt><rte/></gpx>"#;
    assert_eq!(
        stations(gpx, "").warned(&["1 with another kind of feature"]),
        two(None, None)
    );
}

#[test]
fn names_are_kept_as_they_were_documented() {
    let names = |content| {
        Vec::from_iter(
            stations(content, "")
                .clean()
                .into_iter()
                .map(|station| station.0),
        )
    };
    assert_eq!(names("id,name,lat,lon\nx,a,1,1\ny,b,2,2"), ["a", "b"]);
    assert_eq!(names("id,location,lat,lon\nx,a,1,1\ny,b,2,2"), ["x", "y"]);
    assert_eq!(names("location,lat,lon\nPeru,1,1\nPeru,2,2"), ["", ""]);
}

#[test]
fn a_list_with_two_readings_names_both() {
    let low = "name,lat,lon,elevation\nNord,60.5,10.25,5\nSur,-33.5,-70.75,20";
    assert_eq!(
        stations(low, "").warned(&["a height in metres or an angle"]),
        two(None, None)
    );
    assert_eq!(
        stations(low, "columns.min_elevation = 'elevation'").clean(),
        two(None, Some([5.0, 20.0]))
    );
    stations("lat;lon;alt\n47;11;2.962", "").warned(&["2.962 is read with a decimal point"]);
    stations("lat,lon,alt\n19.8,-155.5,13796", "").warned(&["in feet, that would be 4.21 km"]);
    for (content, keys, words) in [
        (
            "lat,lon\n139.7,35.7",
            "",
            "latitude = \"lon\", longitude = \"lat\"",
        ),
        ("y,x\n5334000,691000", "", "a projection"),
        (
            "lat,lon\n1,2",
            "columns.altitude = 'top'",
            "no column `top`",
        ),
        (
            "lat,lon\n1,2",
            "units.speed = 'kn'",
            "no column `speed` is read",
        ),
        (
            "lat,lon,alt\n1,2,3",
            "units.altitude = 'kn'",
            "\"kn\" is not a unit for a length",
        ),
        (
            "lat,lon,net\n1,2,a",
            "select.net = 'b'",
            "that column holds a",
        ),
        (
            "$GPGGA,123519,4807.038,N,01131.000,E,1",
            "",
            "an NMEA 0183 log",
        ),
        ("<?xml version=\"1.0\"?><osm/>", "", "of the kind <osm>"),
    ] {
        stations(content, keys).refused(&[words]);
    }
    stations("lat,lon\n1,2", "time_zone = 'UTC'").warned(&["`time_zone` has no effect"]);
}

pub(super) fn skyline(content: impl AsRef<[u8]>, keys: &str) -> Outcome<Vec<[f64; 2]>> {
    read_with(content, keys, |text, problems| {
        let points = skyline::read(text, problems)?;
        Some(
            points
                .iter()
                .map(|(azimuth, top)| [azimuth.degrees().rem_euclid(360.0), top.degrees()])
                .collect(),
        )
    })
}

#[test]
fn layouts_of_one_skyline_agree() {
    let expected = [[90.0, 2.5], [180.0, 42.0], [270.0, 10.0]];
    for (content, keys) in [
        (
            "# Horizon of the roof\n# azimuth and elevation in degrees\n90  2.5\n180 42\n 270\t10\n",
            "",
        ),
        ("; from Stellarium\n90 2,5\n180 42\n270 10", ""),
        ("% el az\n2.5 90\n42 180\n10 270", ""),
        ("90,2.5\n180,42\n270,10", ""),
        ("Az (deg) Alt (deg)\n90 2.5\n180 42\n270 10", ""),
        (
            "Latitude (deg.): 46.6\n\nA\t\tH_hor\t\tA_sun(w)\n-90\t\t2.5\t\t1\n0\t\t42\t\t2\n90\t\t10\t\t3\n\nA: Azimuth (degree)\nPVGIS (c) European Union, 2001-2024",
            "",
        ),
        (
            r#"{"outputs": {"horizon_profile": [{"A": -90, "H_hor": 2.5}, {"A": 0, "H_hor": 42}, {"A": 90, "H_hor": 10}]}}"#,
            "",
        ),
        ("# 0 = south, 90 = west\n-90 2.5\n0 42\n90 10", ""),
        ("# 0 = N, 180 = S\n90 2.5\n180 42\n-90 10", ""),
        ("-90 2.5\n0 42\n90 10", "azimuth_from = 'south'"),
    ] {
        assert_eq!(skyline(content, keys).clean(), expected, "{content}");
    }
    assert_eq!(
        skyline("az,el\n90,2.5\n180,42\n-90,10", "").warned(&["azimuth_from = \"south\""]),
        expected
    );
    skyline("90 2.5\n180 42\n-90 10", "").refused(&["ambiguous", "azimuth_from"]);
    skyline("Winkel;Berg\n90;2\n180;42", "").refused(&["azimuth = \"...\""]);
    skyline("1 90 2\n2 180 42", "").refused(&["azimuth = 1, elevation = 2"]);
}

#[test]
fn no_polygon_is_lost_to_the_spelling_of_its_type() {
    let area = |kind: &str| {
        let square = |kind, west: i32| {
            format!(
                r#"{{"type": "{kind}", "coordinates": [[[{west}, 0], [{west}, 2], [{0}, 2], [{0}, 0]]]}}"#,
                west + 2
            )
        };
        let both = format!(
            r#"{{"type": "GeometryCollection", "geometries": [{}, {}]}}"#,
            square("Polygon", 0),
            square(kind, 10)
        );
        read_with(both, "", |text, problems| {
            problems.take(Outline::read(text))
        })
    };
    assert!(area("polygon").clean().holds(1.0, 11.0));
    area("Polgon").refused(&["\"Polgon\" is no type", "did you mean `Polygon`"]);
}
