using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Frames.Tests.Architecture;

/// <summary>Which folders of one project use which, as the compiler resolves its names.</summary>
internal sealed class FolderGraph
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The runtime's assemblies and the tests' own, which include every project and its packages.</summary>
    private static readonly MetadataReference[] Assemblies = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
        .Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path))];

    /// <summary>For each folder, one use of each other folder that it uses.</summary>
    private readonly ILookup<string, Use> uses;

    /// <param name="assembly">The name of the project's assembly, under which it sees the internals of others.</param>
    /// <param name="files">The project's code, with paths relative to its root folder.</param>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)],
            Assemblies.Where(reference => Path.GetFileNameWithoutExtension(reference.Display) != assembly),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        uses = trees.AsParallel().AsOrdered()
            .SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))
            .AsSequential()
            .Where(use => use.From != use.To)
            .DistinctBy(use => (use.From, use.To))
            .ToLookup(use => use.From);
    }

    /// <summary>Describes the shortest circle through each folder that is on one, with an example for every step.</summary>
    public IEnumerable<string> Circles() => uses
        .Select(folder => ShortestCircle(folder.Key))
        .Where(circle => circle is not null)
        .DistinctBy(circle => string.Join('\n', circle.Select(use => use.From).Order()))
        .Select(Describe);

    private static string Describe(Use[] circle)
    {
        string folders = string.Join(" → ", circle.Select(use => use.From).Append(circle[0].From));
        return folders + string.Concat(circle.Select(use => $"\n  {use.File}:{use.Line} uses {use.Type} in {use.To}"));
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        string file = model.SyntaxTree.FilePath;
        foreach (SyntaxNode node in model.SyntaxTree.GetRoot().DescendantNodes().Where(CanReferToCode))
        {
            SymbolInfo info = model.GetSymbolInfo(node);
            ISymbol symbol = info.Symbol ?? info.CandidateSymbols.FirstOrDefault();
            if (symbol is null or INamespaceSymbol)
                continue;
            int line = node.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
            foreach (Location declaration in symbol.Locations.Where(location => location.IsInSource))
                yield return new Use(file, line, OutermostType(symbol), declaration.SourceTree.FilePath);
        }
    }

    /// <summary>Names, and operators, which an extension may declare.</summary>
    private static bool CanReferToCode(SyntaxNode node) =>
        node is SimpleNameSyntax or BinaryExpressionSyntax or PrefixUnaryExpressionSyntax or AssignmentExpressionSyntax;

    private static string OutermostType(ISymbol symbol) =>
        symbol.ContainingType is null ? symbol.Name : OutermostType(symbol.ContainingType);

    private static string FolderOf(string file) => file.Contains('/') ? file[..file.LastIndexOf('/')] : "(root)";

    /// <summary>A breadth-first search for a way back to the start. Null if there is none.</summary>
    private Use[] ShortestCircle(string start)
    {
        HashSet<string> reached = [];
        var paths = new Queue<Use[]>(uses[start].Select(use => new[] { use }));
        while (paths.TryDequeue(out Use[] path))
        {
            string end = path[^1].To;
            if (end == start)
                return path;
            if (!reached.Add(end))
                continue;
            foreach (Use next in uses[end])
                paths.Enqueue([.. path, next]);
        }

        return null;
    }

    /// <summary>A line that refers to a type, or to one of its members, and the file that declares it.</summary>
    private sealed record Use(string File, int Line, string Type, string DeclaringFile)
    {
        public string From => FolderOf(File);

        public string To => FolderOf(DeclaringFile);
    }
}
