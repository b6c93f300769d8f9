using Oracles.Gymnasium;
using Oracles.Simulation;

namespace Oracles.Cli;

/// <summary>How a command runs, as against what it computes.</summary>
internal sealed record Host(
    string Python,
    long? TimeoutSeconds,
    int? Threads,
    TextWriter Output,
    TextWriter Errors,
    CancellationToken Cancellation
);

/// <summary>Opens what ENV names.</summary>
internal static class EnvironmentSource
{
    private const string Gym = "gym:";
    private const int DefaultHorizon = 25;

    public static bool IsPython(string name) => name.StartsWith(Gym, StringComparison.Ordinal);

    public static bool IsFile(string name) => name != "lock" && !IsPython(name);

    public static IResetEnvironment<RealVector> Open(string name, int? horizon, long seed, Host host)
    {
        if (IsPython(name))
        {
            var options = new GymnasiumOptions
            {
                Python = host.Python,
                Output = host.Errors.WriteLine,
                CancellationToken = host.Cancellation,
            };
            return new GymnasiumEnvironment(
                name.Length > Gym.Length
                    ? name[Gym.Length..]
                    : throw new ArgumentException("gym: needs an ID or MODULE:FACTORY after it."),
                horizon ?? throw new ArgumentException($"{name} needs --horizon."),
                host.TimeoutSeconds is long seconds ? options with { Timeout = TimeSpan.FromSeconds(seconds) } : options
            );
        }

        return name == "lock" ? CombinationLock.Create(horizon ?? DefaultHorizon, seed)
            : Path.Exists(name) ? ModelFile.Load(name, horizon)
            : throw new FileNotFoundException(
                $"{name}: no such file. ENV is lock, the path of a model file, gym:ID or gym:MODULE:FACTORY."
            );
    }
}
