using System.CommandLine;
using System.Runtime.InteropServices;
using Oracles.Cli;

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);

var root = new RootCommand("Reward-free exploration of Block MDPs by reduction to regression.")
{
    ExploreCommand.Create(stop.Token),
    PlayCommand.Create(stop.Token),
    ExportCommand.Create(),
    SweepCommand.Create(stop.Token),
    SweepTask.Create(stop.Token),
};

// A path may start with @, which would otherwise name a file of arguments.
ParseResult parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
return ExitStatus.Of(Console.Error, () =>
    parsed.Errors.Count > 0
        ? throw new ArgumentException($"{parsed.Errors[0].Message} See oracles --help.")
        : parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false })
);

// The first signal lets the run end cleanly; a second ends it at once. One dropped login may send several hang-ups.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested || signal.Signal == PosixSignal.SIGHUP;
    stop.Cancel();
}
