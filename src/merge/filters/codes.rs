//! QR codes and barcodes, as inline SVG with their quiet zones.

use std::fmt::Write;

use datamatrix::{DataMatrix, SymbolList};
use minijinja::value::Kwargs;
use minijinja::{Environment, State, Value};
use qrcodegen::{QrCode, QrCodeEcc, QrSegment, Version};
use rxing::common::CharacterSet;
use rxing::oned::{Code39Writer, Code128Writer, EAN13Writer, OneDimensionalCodeWriter};
use rxing::pdf417::encoder::PDF417;

use super::{argument, defined};
use crate::merge::template::{TemplateResult, bad_value, fault, markup};

/// The width of a module in mm, unless a size is given. These are whole dots at 200, 300 and 600 dpi, or nearly.
const SQUARE_MODULE: f64 = 0.508;
const NARROW_BAR: f64 = 0.381;
/// The nominal one of EAN-13 (ISO/IEC 15420).
const EAN_BAR: f64 = 0.33;

/// No symbol holds more.
const MOST_BYTES: usize = 7089;

pub fn add_to(environment: &mut Environment) {
    environment.add_filter("qr", qr);
    environment.add_filter("barcode", barcode);
}

struct Symbol {
    name: &'static str,
    /// `true` is dark.
    rows: Vec<Vec<bool>>,
    /// In modules.
    row_height: f64,
    /// Left and right, and above and below, in modules.
    quiet_zone: [f64; 2],
    /// In mm.
    module: f64,
    has_swiss_cross: bool,
}

/// `qr("H", size="30mm")`, or `qr(swiss=true)` for a QR-bill.
fn qr(state: &mut State, value: &Value, level: Option<&str>, options: Kwargs) -> TemplateResult {
    let level = match &*argument(level, &options, "level")?.unwrap_or("M").to_ascii_uppercase() {
        "L" => QrCodeEcc::Low,
        "M" => QrCodeEcc::Medium,
        "Q" => QrCodeEcc::Quartile,
        "H" => QrCodeEcc::High,
        _ => return Err(fault("the level of error correction is L, M, Q or H")),
    };
    let is_swiss = options.get::<Option<bool>>("swiss")?.unwrap_or(false);
    draw(state, value, &options, |text| {
        // Payment standards fix the level, so it is not raised where there is room. They also take UTF-8 with no ECI.
        let segments = QrSegment::make_segments(text);
        let code = QrCode::encode_segments_advanced(&segments, level, Version::MIN, Version::MAX, None, false)
            .map_err(|_| "it is too long for a QR code")?;
        let rows = (0..code.size()).map(|y| (0..code.size()).map(|x| code.get_module(x, y)).collect()).collect();
        let symbol = Symbol::square("QR code", rows, 4.0);
        // A QR-bill's code is 46 mm wide, whatever it holds.
        let swiss_module = 46.0 / f64::from(code.size());
        Ok(if is_swiss { Symbol { module: swiss_module, has_swiss_cross: true, ..symbol } } else { symbol })
    })
}

/// `barcode("code128", size="50mm", height="12mm")`.
fn barcode(state: &mut State, value: &Value, kind: Option<&str>, options: Kwargs) -> TemplateResult {
    let kind = argument(kind, &options, "kind")?.unwrap_or("code128");
    let encode = match &*kind.to_ascii_lowercase().replace(['-', '_', ' '], "") {
        "code128" => code_128,
        "code39" => code_39,
        "ean13" => ean_13,
        "datamatrix" => data_matrix,
        "pdf417" => pdf_417,
        "qr" => return qr(state, value, None, options),
        _ => {
            return Err(fault(format!(
                "`{kind}` is no barcode; there are code128, code39, ean13, datamatrix and pdf417"
            )));
        }
    };
    draw(state, value, &options, encode)
}

type SymbolResult = Result<Symbol, &'static str>;

fn code_128(text: &str) -> SymbolResult {
    if !text.is_ascii() || text.len() > 80 {
        return Err("Code 128 holds up to 80 characters of ASCII");
    }
    Ok(Symbol::linear("Code 128", Code128Writer.encode_oned(text).map_err(|_| "Code 128 cannot hold it")?))
}

fn code_39(text: &str) -> SymbolResult {
    // Other characters would be written as pairs, which most readers give back as they are.
    let is_held = |c: char| c.is_ascii_uppercase() || c.is_ascii_digit() || " -.$/+%".contains(c);
    let bars = text.chars().all(is_held).then(|| Code39Writer.encode_oned(text).ok()).flatten();
    Ok(Symbol::linear("Code 39", bars.ok_or("Code 39 holds up to 80 capitals, digits, spaces and - . $ / + %")?))
}

fn ean_13(text: &str) -> SymbolResult {
    let digits = text.replace([' ', '-'], "");
    if !(12..=13).contains(&digits.len()) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err("EAN-13 holds 12 digits, or 13 with the check digit");
    }
    let bars = EAN13Writer.encode_oned(&digits).map_err(|_| "its check digit is wrong")?;
    Ok(Symbol { module: EAN_BAR, row_height: 69.0, quiet_zone: [11.0, 0.0], ..Symbol::linear("EAN-13", bars) })
}

fn data_matrix(text: &str) -> SymbolResult {
    let code = DataMatrix::encode_str(text, SymbolList::default().enforce_square());
    let bitmap = code.map_err(|_| "it is too long for a Data Matrix")?.bitmap();
    Ok(Symbol::square("Data Matrix", bitmap.bits().chunks(bitmap.width()).map(Vec::from).collect(), 2.0))
}

fn pdf_417(text: &str) -> SymbolResult {
    const TOO_LONG: &str = "it is too long for PDF417";
    let mut encoder = PDF417::new();
    if !text.is_ascii() {
        encoder.setEncoding(Some(CharacterSet::UTF8));
    }
    // The levels that ISO/IEC 15438 recommends, for two characters in a codeword.
    let level = 2 + [80, 320, 640].iter().filter(|&&most| text.len() > most).count();
    encoder.generateBarcodeLogic(text, level as u32).map_err(|_| TOO_LONG)?;
    let matrix = encoder.getBarcodeMatrix().as_ref().ok_or(TOO_LONG)?.getMatrix();
    let rows = matrix.iter().rev().map(|row| row.iter().map(|&module| module == 1).collect()).collect();
    Ok(Symbol { row_height: 4.0, module: NARROW_BAR, ..Symbol::square("PDF417", rows, 2.0) })
}

/// An empty field gives no code.
fn draw(
    state: &mut State,
    value: &Value,
    options: &Kwargs,
    encode: impl FnOnce(&str) -> SymbolResult,
) -> TemplateResult {
    defined(state, value)?;
    let (size, height) = (length(options, "size")?, length(options, "height")?);
    options.assert_all_used()?;
    let text = if value.is_none() { String::new() } else { markup::plain_text(state, value)? };
    if text.is_empty() {
        return Ok("".into());
    }
    // Encoding takes much longer than a step of a template does.
    state.consume_fuel(500 + 20 * text.len() as u64)?;
    let encoded = if text.len() > MOST_BYTES { Err("it is too long") } else { encode(&text) };
    let start: String = text.chars().take(40).collect();
    let mut symbol = encoded.map_err(|cause| bad_value(&text, format!("there is no code for `{start}`: {cause}")))?;
    symbol.module = size.map_or(symbol.module, |size| size / symbol.columns());
    if let (Some(height), [_]) = (height, &symbol.rows[..]) {
        symbol.row_height = height / symbol.module;
    }
    Ok(markup::from_marked(state, symbol.svg()))
}

/// In mm, which a bare number is too.
fn length(options: &Kwargs, name: &str) -> TemplateResult<Option<f64>> {
    let Some(text) = options.get::<Option<Value>>(name)?.map(|value| value.to_string()) else { return Ok(None) };
    let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.0), ("px", 25.4 / 96.0), ("", 1.0)];
    let length = units.iter().find_map(|(unit, mm)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * mm));
    let length = length.filter(|length| (0.1..=10_000.0).contains(length));
    length.map(Some).ok_or_else(|| fault(format!("give `{name}` as a length, such as \"30mm\"")))
}

impl Symbol {
    fn square(name: &'static str, rows: Vec<Vec<bool>>, quiet_zone: f64) -> Symbol {
        Symbol {
            name,
            rows,
            row_height: 1.0,
            quiet_zone: [quiet_zone; 2],
            module: SQUARE_MODULE,
            has_swiss_cross: false,
        }
    }

    fn linear(name: &'static str, bars: Vec<bool>) -> Symbol {
        Symbol {
            row_height: 40.0,
            quiet_zone: [10.0, 0.0],
            module: NARROW_BAR,
            ..Symbol::square(name, vec![bars], 0.0)
        }
    }

    fn columns(&self) -> f64 {
        self.rows.first().map_or(1, Vec::len) as f64
    }

    /// All dark modules are one path, so that no seam shows between them.
    fn svg(&self) -> String {
        let [left, top] = self.quiet_zone;
        let step = self.row_height;
        let (width, height) = (self.columns() + 2.0 * left, self.rows.len() as f64 * step + 2.0 * top);
        let mut path = String::new();
        for (index, row) in self.rows.iter().enumerate() {
            let (mut x, y) = (left, top + index as f64 * step);
            for run in row.chunk_by(|a, b| a == b) {
                if run[0] {
                    let _ = write!(path, "M{x} {y}h{0}v{step}h-{0}z", run.len());
                }
                x += run.len() as f64;
            }
        }
        let cross = if self.has_swiss_cross { swiss_cross(width / 2.0, self.columns() / 46.0) } else { String::new() };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{}\" width=\"{:.3}mm\" height=\"{:.3}mm\" \
             viewBox=\"0 0 {width} {height}\"><rect width=\"{width}\" height=\"{height}\" fill=\"#fff\" stroke=\"none\"/>\
             <path d=\"{path}\" fill=\"#000\" stroke=\"none\"/>{cross}</svg>",
            self.name,
            width * self.module,
            height * self.module,
        )
    }
}

/// The mark of a QR-bill: a white cross on a black square with a white edge, 7 mm in all. `scale` is modules to the mm.
fn swiss_cross(centre: f64, scale: f64) -> String {
    let bars = [(7.0, 7.0, "#fff"), (6.0, 6.0, "#000"), (3.89, 1.17, "#fff"), (1.17, 3.89, "#fff")];
    let rectangle = |(width, height, fill): (f64, f64, &str)| {
        let (width, height) = (width * scale, height * scale);
        let (x, y) = (centre - width / 2.0, centre - height / 2.0);
        format!(
            "<rect x=\"{x:.3}\" y=\"{y:.3}\" width=\"{width:.3}\" height=\"{height:.3}\" fill=\"{fill}\" stroke=\"none\"/>"
        )
    };
    bars.map(rectangle).concat()
}
