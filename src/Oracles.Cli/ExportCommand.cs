using System.CommandLine;
using Oracles.Onnx;

namespace Oracles.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        Argument<string> folder = CommonOptions.FinishedRun();
        Option<string> onnx = new("--onnx")
        {
            Description = "The model to write: policy, step and observations in, action probabilities out.",
            HelpName = "FILE",
            Required = true,
        };
        var command = new Command("export", "Write a saved cover as one ONNX model.") { folder, onnx };
        command.SetAction(given => Export(given.GetRequiredValue(folder), given.GetRequiredValue(onnx), Console.Out));
        return command;
    }

    private static int Export(string folder, string path, TextWriter output)
    {
        PolicyCover<RealVector> cover = RunFolder.LoadCover(folder);
        if (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new ArgumentException($"--onnx must be a file in a folder that exists, but is \"{path}\".");
        }

        if (File.Exists(path) && RunFolder.FileNames.Contains(Path.GetFileName(path)))
        {
            throw new ArgumentException($"--onnx {path} would replace a file of a run. Choose another name.");
        }

        bool marksEnds =
            File.Exists(Path.Combine(folder, RunFolder.OptionsName))
            && PythonOptions.Read(RunFolder.LoadOptions(folder)).SeesEndsAndMasks;
        try
        {
            OnnxFile.Save(cover, path);
        }
        catch (NotSupportedException exception)
        {
            throw new ArgumentException($"{Path.Combine(folder, RunFolder.CoverName)}: {exception.Message}");
        }

        output.WriteLine(
            $"{path}: policies 0 to {cover.Policies.Count - 1}, steps 1 to {cover.Horizon}, {cover.ActionCount} actions."
        );
        if (marksEnds)
        {
            output.WriteLine("Give it each observation flattened, with a 0 after it for an episode that has not ended.");
        }

        return 0;
    }
}
