using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Frames.Benchmarks;

switch (args)
{
    case ["compare"]:
        return Published.Run(Comparison.Print);
    case ["hp", .. string[] rows]:
        return Published.Run(() => HpComparison.Print(rows));
    case ["wires", .. string[] limit]:
        return Published.Run(() => CrossingWires.Print(limit));
    case ["scaling"]:
        return Published.Run(Scaling.Print);
    case ["coefficients"]:
        return Published.Run(CoefficientCost.Print);
    case ["recovery"]:
        return RecoveryComparison.Run();
    default:
        IConfig config = DefaultConfig.Instance
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .AddColumn(new PerCoefficientColumn());
        BenchmarkSwitcher.FromAssembly(typeof(Scaling).Assembly).Run(args, config);
        return 0;
}
