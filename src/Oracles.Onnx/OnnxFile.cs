using System.Text.Json.Nodes;
using Oracles.Storage;

namespace Oracles.Onnx;

/// <summary>
/// Exports policies that were learned with the linear, neural or tabular oracle as one ONNX model. Its inputs are
/// <c>policy</c> and <c>step</c>, both 64-bit integers, and <c>observations</c>, a row of floats for each. Its output,
/// <c>probabilities</c>, has a row for each observation and a column for each action.
/// </summary>
public static class OnnxFile
{
    /// <summary>
    /// Writes a cover, whole or not at all. A policy's number is its index in <see cref="PolicyCover{T}.Policies"/>, and the
    /// model's metadata lists the numbers for each step under <c>policies</c>.
    /// </summary>
    /// <param name="cover">The cover.</param>
    /// <param name="path">The file, which is replaced.</param>
    /// <exception cref="NotSupportedException">A part of the cover is code, and not a built-in oracle's data.</exception>
    public static void Save(PolicyCover<RealVector> cover, string path)
    {
        var numbers = Guard.NotNull(cover).Policies.Index().ToDictionary(policy => policy.Item, policy => policy.Index);
        JsonNode At(int step) => new JsonArray([.. cover[step].Select(policy => (JsonNode)numbers[policy])]);
        Save(cover.Policies, new JsonArray([.. Enumerable.Range(1, cover.Horizon).Select(At)]).ToJsonString(), path);
    }

    /// <summary>Writes a plan for the environment's own rewards as policy 0, whole or not at all.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="path">The file, which is replaced.</param>
    /// <exception cref="NotSupportedException">The plan calls a reward function, or an oracle of your own.</exception>
    public static void Save(RewardPlan<RealVector> plan, string path) => Save([Guard.NotNull(plan).Policy], "[[0]]", path);

    private static void Save(IReadOnlyList<IPolicy<RealVector>> policies, string numbers, string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        Message model = PolicyModel.Of(policies, numbers);
        AtomicFile.Write(path, model.WriteTo);
    }
}
