using System.Diagnostics;
using Oracles.Evaluation;
using Oracles.Simulation;
using Oracles.Storage;

namespace Oracles.Cli;

/// <summary>One exploration, from its options to its files.</summary>
internal static class Run
{
    public static int Execute(RunOptions options, string path, bool resume, Host host)
    {
        var context = new OracleContext
        {
            Epsilon = options.Epsilon,
            Seed = options.Seed,
            Threads = host.Threads ?? Environment.ProcessorCount,
            CancellationToken = host.Cancellation,
        };
        IResetEnvironment<RealVector> environment = EnvironmentSource.Open(
            options.Environment,
            options.Horizon,
            options.Seed,
            host
        );
        using var python = environment as IDisposable;
        options = options with
        {
            Horizon = environment.Horizon,
            States = options.States ?? (environment as BlockMdp<RealVector>)?.Model.StateCount ?? ExplorationRequest.AutoStates,
        };
        using var folder = new RunFolder(path);
        folder.Begin(options, resume);
        try
        {
            Summary summary = folder.IsFinished
                ? Summary.Load(folder[RunFolder.SummaryName])
                : Explore(environment, options, folder, context, host);
            folder.RemoveCheckpoint();
            foreach ((string name, string value) in summary.Rows().Append(("report", folder[RunFolder.ReportName])))
            {
                host.Output.WriteLine($"{name,-12} {value}");
            }

            Array.ForEach(summary.Warnings, warning => host.Output.WriteLine($"warning: {warning}"));
            return 0;
        }
        catch (OperationCanceledException)
        {
            throw new OperationCanceledException(
                $"Stopped. The episodes so far are kept: repeat the command with --resume and --out {path}"
            );
        }
        catch (ContractViolationException exception)
        {
            throw new ContractViolationException($"{options.Environment}: {exception.Message}");
        }
    }

    private static Summary Explore(
        IResetEnvironment<RealVector> environment,
        RunOptions options,
        RunFolder folder,
        OracleContext context,
        Host host
    )
    {
        ExplorationResult<RealVector> result;
        var clock = Stopwatch.StartNew();
        using (var progress = new ProgressBar(host.Errors))
        {
            var request = new ExplorationRequest
            {
                States = options.States!.Value,
                Episodes = options.Episodes,
                Progress = progress,
                Checkpoint = folder.Checkpoint,
            };
            result = options.CreateExplorer(request.States).Explore(environment, request, context);
        }

        double seconds = clock.Elapsed.TotalSeconds;
        CoverFile.Save(result.Cover, folder[RunFolder.CoverName]);
        CoverEvaluation? evaluation = environment is BlockMdp<RealVector> known
            ? CoverEvaluation.Of(result.Cover, known, context)
            : null;
        var summary = Summary.Of(result, seconds, evaluation);
        AtomicFile.WriteText(
            folder[RunFolder.ReportName],
            RunPage.Render(options, options.Command(host.Python), summary, result.LearnedSteps, evaluation)
        );
        summary.Save(folder[RunFolder.SummaryName], result.WarningDetails, evaluation);
        return summary;
    }
}
