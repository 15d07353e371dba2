"""The add-in as LibreOffice can run it: our VBA and xlwings', with only the operating system replaced."""

import re
from itertools import starmap

from peajes.addin.build import addin_bytes, vba_modules

# What LibreOffice lacks, or what would leave it, goes to Probe: an object that lives in the test.
_DOUBLES = """Attribute VB_Name = "Doubles"
Global Probe As Object

Public Sub SetProbe(ByVal given)
    Set Probe = given
End Sub

Private Function Control(tag)
    Set Control = New RibbonControl
    Control.Tag = tag
End Function

' LibreOffice would end a macro that fails without a word.
Public Function Attempt(ByVal procedure, ByVal a)
    On Error GoTo failed
    Select Case procedure
{calls}
        Case "Restart": Restart
        Case Else: Err.Raise 35
    End Select
    Attempt = Array("", result)
    Exit Function
failed:
    Attempt = Array("error " & Err.Number & " near line " & Erl & ": " & Err.Description, "")
End Function

Public Function ActiveBook()
    Set ActiveBook = Nothing
    ' Auto_Open runs before there is a probe.
    If Probe Is Nothing Then Exit Function
    If Probe.ActiveName <> "" Then Set ActiveBook = Workbooks(Probe.ActiveName)
End Function

Public Function CallingCell()
    If Probe.CallerName = "" Then Exit Function
    Set CallingCell = Workbooks(Probe.CallerName).Worksheets(1).Cells(Probe.CallerRow, 1)
End Function

Public Function LoadLibrary(path)
    LoadLibrary = Probe.LoadLibrary(path)
End Function

Public Sub Restart()
    Set server = Nothing
    cannotStart = False
    underWay = False
    hasHelp = False
    triedUnhidden = False
    toldOfLastRun = False
    Set suspendedBook = Nothing
End Sub

Public Function Permitted(target, member)
    If Probe.Refuses(member) Then Err.Raise 1004, , "No se admite " & member
    Set Permitted = target
End Function

Public Function AutoSaveOf(book)
    If Not Probe.HasAutoSave Then Err.Raise 438
    AutoSaveOf = Probe.AutoSaveOn
End Function

Public Sub SetAutoSave(book, state)
    If Not Probe.HasAutoSave Then Err.Raise 438
    Permitted(Probe, "AutoSaveOn = " & IIf(state, "True", "False")).SwitchAutoSave state
End Sub

Public Function OnlyWorksheet(book, title)
    If title = Probe.ChartSheet Then Err.Raise 9
    Set OnlyWorksheet = book.Worksheets(title)
End Function

Public Function Touched(block)
    Probe.Touch block.CellRange
    Set Touched = block
End Function

Public Function SpillState(block)
    spilt = Probe.SpiltCells(block.CellRange)
    SpillState = spilt > 0
    If spilt > 0 And spilt < block.Rows.Count * block.Columns.Count Then SpillState = Null
End Function

Public Function SpillOf(cell)
    Set SpillOf = cell.Worksheet.Range(Probe.SpillAt(cell.CellRange))
End Function

Public Function NameOf(book)
    If book Is Nothing Then NameOf = "" Else NameOf = book.Name
End Function

' LibreOffice wraps an object's error in words of its own.
Public Function Described(ByVal description)
    Described = description
    own = Probe.ErrorDescription
    If own <> "" And InStr(description, own) > 0 Then Described = own
End Function

Public Function ActivateServer(command)
    Probe.StartServer command
    Set ActivateServer = Probe
End Function
"""
_MOST_OPTIONAL = 6
_CONTROL = 'Attribute VB_Name = "RibbonControl"\nPublic Tag As String\n'
_REPLACED = {
    r"^ *Private Declare .*": "",
    # LibreOffice forgets a module's private objects each time that a macro ends.
    r"^Private (?=\w+ As )": "Global ",
    # LibreOffice's seed has 16 bits, and a window's handle has more.
    r"^ *Randomize .*": "",
    # LibreOffice wants an address even for a link within the workbook.
    r'Hyperlinks\.Add block, "", value,': 'Hyperlinks.Add block, "#" & value, "",',
    r"As IRibbonControl": "As Object",
    r"If 0 <> XLPyDLLActivateAuto\(XLPy, XLPyCommand, 1\) .*": "Set XLPy = ActivateServer(XLPyCommand())",
    r'CreateObject\("WScript.Shell"\)': "Probe",
    r"\b(MsgBox|InputBox|AppleScriptTask|MacScript|GetAttr|Environ|Timer)\b": r"Probe.\1",
    r"Application\.(Get\w+Filename|Hwnd|Path|EnableEvents|Calculate|CalculateFull)\b": r"Probe.\1",
    # So that VBA and Python see the same Excel.
    r"Application\.(Calculation|StatusBar|ScreenUpdating)\b": r"Probe.\1",
    r"ThisWorkbook\.IsAddin": "Probe.IsAddin",
    r"(\w+)\.AutoSaveOn = (\w+)": r"SetAutoSave \1, \2",
    r"(\w+)\.AutoSaveOn": r"AutoSaveOf(\1)",
    # LibreOffice allows these in every view and on every sheet.
    r"(\S+)\.((?:FreezePanes|DisplayGridlines|NumberFormat|Hidden)(?= = )|AutoFilter$|Activate$)": (
        r'Permitted(\1, "\2").\2'
    ),
    r"(\S+)\.PageSetup\b": r'Permitted(\1, "PageSetup").PageSetup',
    # LibreOffice has no rule that is only a tip, reads a list's range its own way, and ignores title rows.
    r"Validation\.Add xlValidateInputOnly": "Validation.Delete",
    r'(OfferChoices .*"=" & )source': r'\1Replace(source, "!", ".")',
    r"^( +)setup\.PrintTitleRows = (.*)": r"\1Probe.SetTitleRows bookName, title, \2",
    r"ExitCode = WScript": r"If Probe.RunError <> 0 Then Err.Raise Probe.RunError\n\g<0>",
    # LibreOffice has no chart sheets, shared workbooks or spills, and sees no circle through a function.
    r"Workbooks\(bookName\)\.Worksheets\(title\)": "OnlyWorksheet(Workbooks(bookName), title)",
    r"Workbooks\(bookName\)\.MultiUserEditing": "Probe.IsShared",
    r"block\.HasSpill": "SpillState(block)",
    r"(block\.Cells\(1, 1\))\.SpillParent\.SpillingToRange": r"SpillOf(\1)",
    r"CountA\((\w+)\)": r"CountA(Touched(\1))",
    r"\b(sheet\.UsedRange(?:\.Cells\(.*?\))?)\.Value\b": r"Touched(\1).Value",
    # LibreOffice would save in its own way, and asks first.
    r"ActiveWorkbook\.(Saved?)\b": r"Probe.\1",
    r"\bActiveWorkbook\b": "ActiveBook()",
    r"Application\.Caller": "CallingCell()",
    r"Then Workbooks\.Add": "Then Probe.AddWorkbook",
    # LibreOffice raises no application events; tests call their handlers' procedures instead.
    r"Set events.Source = Application": "",
    r"Public WithEvents Source As Application": "Public Source As Object",
    r"(CallUDF\(.*, )(\w+), Nothing\)": r"\1NameOf(\2), Nothing)",
    r"\bErr\.Description\b": "Described(Err.Description)",
    r"Workbooks\(bookName\)\.Date1904": "False",
    r"Set host = Application": "Set host = Probe",
    r" \+ sheet.ListObjects.Count": "",
}


def for_platform(source, mac):
    """Conditional compilation, which LibreOffice does not do."""
    truths = {
        "Mac": mac,
        "Mac = 0": not mac,
        "VBA7": True,
        "Win64": not mac,
        "MAC_OFFICE_VERSION >= 15": mac,
    } | {f'App = "Microsoft {app}"': app == "Excel" for app in ("Excel", "Word", "Access", "PowerPoint")}
    kept, branches = [], []  # for each open #If: whether this branch holds, and whether any has
    for line in source.splitlines():
        directive = re.match(r" *#(If|ElseIf|Else|End If|Const)\b(?: (.*) Then)?", line)
        if directive and re.search(r"\bNot\b", directive[2] or ""):
            raise ValueError(f"VBA's own constants are 1, so Not leaves them true: {line.strip()}")
        if not directive:
            kept += [line] * all(holds for holds, _ in branches)
        elif directive[1] == "If":
            branches.append((truths[directive[2]],) * 2)
        elif directive[1] == "End If":
            branches.pop()
        elif directive[1] != "Const":
            holds = not branches[-1][1] and (directive[1] == "Else" or truths[directive[2]])
            branches[-1] = (holds, holds or branches[-1][1])
    return "\n".join(kept) + "\n"


def runnable_addin(interpreter, mac):
    modules = {name: for_platform(source, mac) for name, source in vba_modules().items()}
    for pattern, replacement in _REPLACED.items():
        modules = {name: re.sub(pattern, replacement, text, flags=re.M) for name, text in modules.items()}
    ours = "".join(text for name, text in modules.items() if name.endswith(".bas"))
    calls = "\n".join(starmap(_call, re.findall(r"^Public (Sub|Function) (\w+)\((.*)\)", ours, flags=re.M)))
    doubles = {"Doubles.bas": _DOUBLES.format(calls=calls), "RibbonControl.cls": _CONTROL}
    return addin_bytes(interpreter, modules | doubles)


def _call(kind, name, parameters):
    arguments = ", ".join(f"a({index})" for index, each in enumerate(parameters.split(", ")) if each)
    if name.startswith("PeajesOn"):
        arguments = "Control(a(0))"
    statement = f"result = {name}({arguments})" if kind == "Function" else f"{name} {arguments}"
    return f'        Case "{name}": {statement}'


class UntrappedError(AssertionError):
    """A run-time error that no VBA handled."""


class NoSuchMacro(AssertionError):
    """Excel does tell its caller of this."""


def run_macro(office, addin, name, *arguments):
    """A public procedure of the add-in. A ribbon callback takes its button's tag."""
    padded = (*arguments, *[""] * _MOST_OPTIONAL)
    outcome = office.script(addin, "Doubles.Attempt").invoke((name, padded), (), ())[0]
    assert outcome, "the add-in's VBA does not compile"
    if outcome[0]:
        raise (NoSuchMacro if outcome[0].startswith("error 35 ") else UntrappedError)(f"{name}: {outcome[0]}")
    return outcome[1]


def as_uno_object(target):
    """Lets VBA call the methods of a Python object, and read its attributes."""
    import uno
    import unohelper

    members = {name.lower(): name for name in dir(target) if name[0].isupper()}

    class Invocation(unohelper.Base, uno.getClass("com.sun.star.script.XInvocation2")):
        def getInfo(self):
            return ()

        def getIntrospection(self):
            return None

        def invoke(self, name, arguments, *_):
            return getattr(target, members[name.lower()])(*arguments), (), ()

        def getValue(self, name):
            return getattr(target, members[name.lower()])

        def setValue(self, name, value):
            setattr(target, members[name.lower()], value)

        def hasMethod(self, name):
            return name.lower() in members and callable(self.getValue(name))

        def hasProperty(self, name):
            return name.lower() in members and not self.hasMethod(name)

    return Invocation()
