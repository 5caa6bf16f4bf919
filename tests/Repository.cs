using System.Text.RegularExpressions;

namespace Odometry.Tests;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Read(string path) => File.ReadAllText(Path.Join(Root, path));

    /// <summary>
    /// A folder of other people's data, which is no part of the project. A test that needs it is skipped where it is
    /// missing.
    /// </summary>
    public static string FieldData(string name) =>
        Path.Join(Root, "..", "shared", "field-data", name) is var folder && Directory.Exists(folder)
            ? folder
            : throw new IgnoreException("the field data is not beside the checkout");

    /// <summary>The files of a folder and those below it, without build output, as paths from the root.</summary>
    public static IEnumerable<string> Files(string folder, string pattern) =>
        Directory
            .EnumerateFiles(Path.Join(Root, folder), pattern, SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, file).Replace('\\', '/'))
            .Where(file => !Regex.IsMatch(file, "(^|/)(bin|obj|StrykerOutput)/"))
            .Order(StringComparer.Ordinal);

    /// <summary>
    /// Fails unless the marked part of a page is what the code gives. With ODOMETRY_UPDATE=1 it rewrites that part
    /// instead.
    /// </summary>
    public static void ExpectGenerated(string path, string name, params IEnumerable<string> lines)
    {
        (string page, string open, string close) = (Read(path), $"<!-- generated: {name} -->\n", "<!-- end -->");
        int from = page.IndexOf(open, StringComparison.Ordinal);
        Assert.That(from, Is.Not.Negative, $"{path} lacks {open}");
        string fresh =
            page[..from]
            + open
            + string.Concat(lines.Select(line => line + "\n"))
            + page[page.IndexOf(close, from, StringComparison.Ordinal)..];
        if (Environment.GetEnvironmentVariable("ODOMETRY_UPDATE") == "1")
        {
            File.WriteAllText(Path.Join(Root, path), page = fresh);
        }

        Assert.That(page, Is.EqualTo(fresh), $"{path} is out of date: run the tests with ODOMETRY_UPDATE=1");
    }

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Join(folder.FullName, "Odometry.sln")) ? folder.FullName : Find(folder.Parent!);
}

/// <summary>A folder that lasts as long as a test.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("odometry-").FullName;

    public string this[string name] => Path.Join(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose()
    {
        if (Directory.Exists(Folder))
        {
            Directory.Delete(Folder, recursive: true);
        }
    }
}
