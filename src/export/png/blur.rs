//! A Gaussian blur, as three box blurs in each direction (Filter Effects 1 §9.14).

use tiny_skia::Pixmap;

/// `deviation` is in pixels.
pub fn blur(pixmap: &mut Pixmap, deviation: f32) {
    // A box of radius r has the variance r(r + 1)/3. A share of the next pixel on each side makes up the rest.
    let variance = deviation * deviation / 3.0;
    let radius = ((12.0 * variance + 1.0).sqrt() / 2.0 - 0.5).floor();
    let rim =
        (2.0 * radius + 1.0) * (variance - radius * (radius + 1.0) / 3.0) / (2.0 * ((radius + 1.0).powi(2) - variance));
    let (width, height) = (pixmap.width() as usize, pixmap.height() as usize);
    let pixels = pixmap.data_mut().as_chunks_mut::<4>().0;
    let mut line = BlurLine { radius: radius as usize, rim, samples: Vec::new(), spare: Vec::new() };
    (0..height).for_each(|row| line.blur(&mut pixels[row * width..][..width], 1));
    (0..width).for_each(|column| line.blur(&mut pixels[column..], width));
}

struct BlurLine {
    radius: usize,
    rim: f32,
    samples: Vec<[f32; 4]>,
    spare: Vec<[f32; 4]>,
}

impl BlurLine {
    /// Blurs every `stride`th pixel. What lies beyond the ends is transparent.
    fn blur(&mut self, pixels: &mut [[u8; 4]], stride: usize) {
        if pixels.iter().step_by(stride).all(|pixel| pixel[3] == 0) {
            return;
        }
        let padding = std::iter::repeat_n([0.0; 4], 3 * (self.radius + 1));
        self.samples.clear();
        self.samples.extend(padding.clone());
        self.samples.extend(pixels.iter().step_by(stride).map(|pixel| pixel.map(f32::from)));
        self.samples.extend(padding);
        (0..3).for_each(|_| self.box_blur());
        for (pixel, sample) in pixels.iter_mut().step_by(stride).zip(&self.samples) {
            *pixel = sample.map(|channel| (channel.min(sample[3]) + 0.5) as u8);
        }
    }

    /// Leaves the samples shorter by the box's reach at each end.
    fn box_blur(&mut self) {
        let width = 2 * self.radius + 1;
        let rim = self.rim;
        let weight = 1.0 / (width as f32 + 2.0 * self.rim);
        let add = |sum: [f32; 4], sample: &[f32; 4]| std::array::from_fn(|channel| sum[channel] + sample[channel]);
        let mut sum = self.samples[1..=width].iter().fold([0.0; 4], add);
        self.spare.clear();
        self.spare.extend(self.samples.windows(width + 2).map(|window| {
            let (before, first, after) = (window[0], window[1], window[width + 1]);
            let mean =
                std::array::from_fn(|channel| (sum[channel] + rim * (before[channel] + after[channel])) * weight);
            sum = std::array::from_fn(|channel| sum[channel] + after[channel] - first[channel]);
            mean
        }));
        std::mem::swap(&mut self.samples, &mut self.spare);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_follows_the_normal_distribution() {
        let mut pixmap = Pixmap::new(100, 61).unwrap();
        pixmap.data_mut().chunks_mut(400).for_each(|row| row[..200].fill(255));
        blur(&mut pixmap, 5.0);
        // The centres of these pixels are 0.1, 0.9 and 1.9 deviations past the edge.
        for (x, share) in [(50, 0.460), (54, 0.184), (59, 0.029)] {
            assert!((f32::from(pixmap.pixel(x, 30).unwrap().alpha()) / 255.0 - share).abs() < 0.015);
        }
    }
}
