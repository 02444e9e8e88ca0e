name: fracscope
display_name: Fracscope
categories: ["Measurement", "Visualization"]
contributions:
  commands:
    - {id: fracscope.dock, title: Fracscope, python_name: "fracscope.plugin._window:FracscopeDock"}
    - {id: fracscope.data, title: Data, python_name: "fracscope.widgets.importing._panel:DataPanel"}
    - {id: fracscope.region, title: Region, python_name: "fracscope.widgets.regions._panel:RegionPanel"}
    - {id: fracscope.diffusivity, title: Diffusivity, python_name: "fracscope.widgets.diffusivity._panel:DiffusivityPanel"}
    - {id: fracscope.read, title: Read events or injection, python_name: "fracscope.plugin._reader:get_reader"}
    - {id: fracscope.write, title: Write events, python_name: "fracscope.plugin._writer:write_events"}
    - {id: fracscope.stimulation, title: Stimulation sample, python_name: "fracscope.plugin._samples:stimulation_layers"}
  # The dock shows every widget listed here: Data and Region as tabs, the rest as methods.
  widgets:
    - {command: fracscope.dock, display_name: Fracscope}
    - {command: fracscope.data, display_name: Data}
    - {command: fracscope.region, display_name: Region}
    - {command: fracscope.diffusivity, display_name: Diffusivity}
  readers:
    - command: fracscope.read
      filename_patterns: [
        "*.csv", "*.tsv", "*.txt", "*.dat", "*.xyz", "*.xlsx", "*.xml", "*.quakeml", "*.qml",
        "*.reloc", "*.loc", "*.pha", "*.growclust_cat", "*.hyp", "*.zmap",
        "*.nc", "*.nc4", "*.zarr", "*.vtk", "*.vti", "*.vtr", "*.vts", "*.vel", "*.mod", "*.npy",
        "*.bin", "*.raw", "*.f32", "*.vp", "*.vs", "*.rho"]
  writers:
    - command: fracscope.write
      display_name: events in their own coordinates
      layer_types: ["points"]
      filename_extensions: [".csv"]
  sample_data:
    - {command: fracscope.stimulation, key: stimulation, display_name: Stimulation (synthetic)}
