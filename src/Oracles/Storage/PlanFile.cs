namespace Oracles.Storage;

/// <summary>Saves and loads reward plans, in the manner of <see cref="CoverFile"/>.</summary>
public static class PlanFile
{
    private const string Kind = "plan";
    private const int Version = 1;

    /// <summary>Writes a plan, whole or not at all.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="path">The file, which is replaced.</param>
    /// <param name="codecs">
    /// For any predictors and observations of your own. A plan for a reward function calls it as it acts, and so needs a codec
    /// for <c>Func&lt;int, T, int, double&gt;</c>, which may write nothing and read by returning the function.
    /// </param>
    /// <exception cref="NotSupportedException">A part of the plan has no codec.</exception>
    public static void Save<T>(RewardPlan<T> plan, string path, params Codec[] codecs) =>
        SealedFile.Write(
            path,
            Kind,
            Version,
            writer => new CoverWriter<T>(writer, Guard.NotNull(codecs)).Write(Guard.NotNull(plan)),
            durable: true
        );

    /// <summary>Reads a plan, which acts exactly as the saved one did.</summary>
    /// <param name="path">The file.</param>
    /// <param name="codecs">The codecs that it was saved with.</param>
    /// <exception cref="InvalidDataException">The file is cut, altered, of a newer format, or for other observations.</exception>
    public static RewardPlan<T> Load<T>(string path, params Codec[] codecs) =>
        SealedFile.Read(path, Kind, Version, reader => new CoverReader<T>(reader, Guard.NotNull(codecs)).ReadPlan());
}
