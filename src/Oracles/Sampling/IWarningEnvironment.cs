namespace Oracles;

/// <summary>An environment that can see what spoils a cover where no explorer can, such as a time limit; or a wrapper.</summary>
internal interface IWarningEnvironment
{
    IReadOnlyList<ExplorationWarning> Warnings { get; }

    static IReadOnlyList<ExplorationWarning> Of(object environment) => (environment as IWarningEnvironment)?.Warnings ?? [];
}
