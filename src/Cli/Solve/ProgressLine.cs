using System.Globalization;
using Frames.Adaptive;
using Frames.Problems;

namespace Frames.Cli;

/// <summary>
/// The state of a run: on a terminal one line that is redrawn and finally erased, elsewhere a plain line for each change.
/// It has a thread of its own, so the clock runs during a long step.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    /// <summary>A log shows that the run is alive after this many of its intervals without news.</summary>
    private const int SignOfLife = 20;

    /// <summary>A terminal is redrawn this many times as often as a log is written.</summary>
    private const int RedrawsPerInterval = 5;

    private readonly ManualResetEventSlim done = new();
    private readonly Thread? thread;
    private volatile string state;
    private int steps;

    public ProgressLine(ProgressDisplay? display, string activity)
    {
        state = activity;
        if (display is null)
            return;
        thread = new Thread(() => Show(display)) { IsBackground = true };
        thread.Start();
    }

    public void Report(SolverStep step, SolverOptions options)
    {
        double target = OptionResolver.ToleranceOf(options).Target(step.Norm);
        static string Show(double error) => error.ToString("0.0e+00", CultureInfo.InvariantCulture);
        steps++;
        state = $"step {steps}, {step.Coefficients} coefficients, estimate {Show(step.ErrorEstimate)}"
            + (target > 0 ? $", target {Show(target)}" : "");
    }

    public void Dispose()
    {
        done.Set();
        thread?.Join();
        done.Dispose();
    }

    private void Show(ProgressDisplay display)
    {
        string? shown = null;
        int length = 0;
        int silence = 0;
        TimeSpan interval = display.Columns is null ? display.Patience : display.Patience / RedrawsPerInterval;
        for (TimeSpan wait = display.Patience; !done.Wait(wait); wait = interval)
        {
            string now = state;
            string line = string.Create(CultureInfo.InvariantCulture, $"{display.Clock.Elapsed.TotalSeconds,6:0.0} s  {now}");
            if (display.Columns is int columns)
            {
                // A line that wraps could not be overwritten.
                line = line[..Math.Min(line.Length, columns - 1)].PadRight(length);
                display.Writer.Write($"\r{line}");
                length = line.Length;
            }
            else
            {
                silence++;
                if (now == shown && silence < SignOfLife)
                    continue;
                display.Writer.WriteLine(line);
                shown = now;
                silence = 0;
            }
        }

        // The two further blanks erase the ^C that the terminal echoes.
        if (length > 0)
            display.Writer.Write($"\r{new string(' ', Math.Min(length + 2, display.Columns!.Value - 1))}\r");
    }
}
