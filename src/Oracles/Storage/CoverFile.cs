namespace Oracles.Storage;

/// <summary>Saves and loads covers. The format has a version and a checksum, and holds no type names or code.</summary>
public static class CoverFile
{
    private const int Version = 1;

    /// <summary>Writes a cover, whole or not at all.</summary>
    /// <param name="cover">The cover.</param>
    /// <param name="path">The file, which is replaced.</param>
    /// <param name="codecs">For any predictors, policies and observations of your own.</param>
    /// <exception cref="NotSupportedException">A part of the cover has no codec.</exception>
    public static void Save<T>(PolicyCover<T> cover, string path, params Codec[] codecs) =>
        SealedFile.Write(
            path,
            "cover",
            Version,
            writer => new CoverWriter<T>(writer, Guard.NotNull(codecs)).Write(Guard.NotNull(cover)),
            durable: true
        );

    /// <summary>Reads a cover, which acts exactly as the saved one did.</summary>
    /// <param name="path">The file.</param>
    /// <param name="codecs">The codecs that it was saved with.</param>
    /// <exception cref="InvalidDataException">The file is cut, altered, of a newer format, or for other observations.</exception>
    public static PolicyCover<T> Load<T>(string path, params Codec[] codecs) =>
        SealedFile.Read(path, "cover", Version, reader => new CoverReader<T>(reader, Guard.NotNull(codecs)).Read());
}

/// <summary>The first byte of each stored part. The numbers are the format: add to them, and never change one.</summary>
internal enum Tag : byte
{
    Custom = 0,
    GreedyPolicy = 1,
    Cells = 2,
    Stacked = 3,
    FixedContext = 4,
    OnlyOutput = 5,
    CellPairs = 6,
    StackedPairs = 7,
    OnlyPairOutput = 8,
    LinearDecoder = 9,
    NeuralDecoder = 10,
    MergedDecoder = 11,
    TabularDecoder = 12,
    Earlier = 13,
    ClusterPolicy = 14,
    SingleCell = 15,
    SplitDecoder = 16,
    NearestPrediction = 17,
    Decoders = 18,
    RewardPolicy = 19,
    LearnedRewards = 20,
    GivenRewards = 21,
    Widened = 22,
    TemplateDecoder = 23,
}
