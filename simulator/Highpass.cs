using Odometry.Localisation.TrackMaps;

namespace Odometry.Simulator;

/// <summary>
/// The amplifier's fourth-order Butterworth high-pass (Geistler 2.2.2), as two sections by the bilinear transform.
/// </summary>
internal struct Highpass(double cornerHz, double sampleRateHz)
{
    private Section first = new(cornerHz / sampleRateHz, 2 * Math.Cos(Math.PI / 8));
    private Section second = new(cornerHz / sampleRateHz, 2 * Math.Cos(3 * Math.PI / 8));

    public double Filter(double value) => second.Filter(first.Filter(value));

    private struct Section
    {
        private readonly double gain;
        private readonly double a1;
        private readonly double a2;
        private double state1;
        private double state2;

        public Section(double frequency, double damping)
        {
            double k = Math.Tan(Math.PI * frequency);
            gain = 1 / (1 + (damping * k) + (k * k));
            a1 = 2 * ((k * k) - 1) * gain;
            a2 = (1 - (damping * k) + (k * k)) * gain;
        }

        public double Filter(double value)
        {
            // The tiny offset keeps the state of a silent input out of the slow denormal range.
            double scaled = (gain * value) + 1e-20;
            double result = scaled + state1;
            state1 = state2 - (2 * scaled) - (a1 * result);
            state2 = scaled - (a2 * result);
            return result;
        }
    }
}
